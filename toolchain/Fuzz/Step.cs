namespace Fsw.Fuzz;

/// <summary>
/// One thing that happens in an input that is a sequence. Steps are parted by a marker and not by lengths, so that a
/// byte that is put into one leaves the others as they were.
/// </summary>
internal readonly record struct Step(byte Code, byte[] Body)
{
    private const int MaxSteps = 24;

    private static ReadOnlySpan<byte> Marker => "\n##\n"u8;

    /// <summary>A byte of the body, or 0 beyond its end.</summary>
    public byte this[int at] => at < Body.Length ? Body[at] : (byte)0;

    public static Step Of<TKind>(TKind kind, params byte[] body)
        where TKind : struct, Enum => new((byte)Array.IndexOf(Enum.GetValues<TKind>(), kind), body);

    public static byte[] Join(params IEnumerable<Step> steps)
    {
        List<byte> input = [];
        foreach (var step in steps)
            input.AddRange([step.Code, .. step.Body, .. Marker]);
        return [.. input];
    }

    public static List<Step> Split(ReadOnlySpan<byte> input)
    {
        List<Step> steps = [];
        foreach (var range in input.Split(Marker))
        {
            if (input[range] is [byte code, .. var body] && steps.Count < MaxSteps)
                steps.Add(new(code, body.ToArray()));
        }

        return steps;
    }

    /// <summary>Every code stands for some kind, so that no input is wasted.</summary>
    public TKind Kind<TKind>()
        where TKind : struct, Enum
    {
        var kinds = Enum.GetValues<TKind>();
        return kinds[Code % kinds.Length];
    }
}

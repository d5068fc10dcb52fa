namespace Fsw.Ground.Sky.Elements;

/// <summary>A line of a file of TLEs.</summary>
internal sealed record TleLine(string Path, int Line, string Text)
{
    // The checksum follows. Some programs leave it off, and some write more after it.
    private const int DataLetters = 68;

    public long? CatalogueNumber => Text.Length >= 7 ? ObjectNames.NumberOf(Text.AsSpan(2..7)) : null;

    /// <summary>Only line 1 has it.</summary>
    public string Designator => Text.Length >= 17 ? Text[9..17].Trim() : "";

    public bool IsWhole => Fault() is null;

    public void RequireWhole()
    {
        if (Fault() is { } fault)
            throw Error(fault);
    }

    public InvalidDataException Error(string message) => new($"{Path}:{Line}: {message}");

    private string? Fault()
    {
        if (Text.Length < DataLetters)
            return $"the line has {Text.Length} characters, expected a TLE's {DataLetters + 1}, with its spaces kept";
        if (!HasItsColumns())
            return "the line's fields are not in a TLE's columns; its spaces must be kept as they were";
        if (Text.Length == DataLetters || Text[DataLetters] == ' ')
            return null;

        int checksum = Text.Take(DataLetters).Sum(WeightOf) % 10;
        return Text[DataLetters] - '0' == checksum
            ? null
            : $"the checksum is {Text[DataLetters]}, but the line's digits give {checksum}, so it is damaged";
    }

    private bool HasItsColumns()
    {
        int[] gaps = Text[0] == '1' ? [8, 17, 32, 43, 52, 61, 63] : [7, 16, 25, 33, 42, 51];
        return gaps.All(column => Text[column] == ' ');
    }

    private static int WeightOf(char letter) =>
        letter switch
        {
            >= '0' and <= '9' => letter - '0',
            '-' => 1,
            _ => 0,
        };
}

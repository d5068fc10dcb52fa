using System.Buffers;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Fuzz;

/// <summary>
/// Puts extreme numbers in the place of those in good MessagePack. Changing bytes seldom does that, since a number's
/// length changes with its value.
/// </summary>
internal static class ValueEdits
{
    // Two bytes choose the number, and one its new value.
    private const int EditBytes = 3;
    private const byte FirstShift = 128;
    private const byte NoShift = 192;

    private static readonly long[] Wholes =
    [
        0,
        1,
        -1,
        PlanLimits.TerminalsPerNode,
        short.MaxValue,
        PlanLimits.RangeS,
        PlanLimits.HorizonS,
        -PlanLimits.HorizonS,
        2 * PlanLimits.HorizonS,
        int.MaxValue,
        int.MinValue,
        Astro.Instant.LastUnixSecond,
        long.MaxValue,
        long.MinValue,
    ];

    private static readonly double[] Reals =
    [
        0,
        1,
        -1,
        90,
        180,
        360,
        1e-3,
        1e-6,
        1e-300,
        1e6,
        1e9,
        1e12,
        1e300,
        double.Epsilon,
        double.MaxValue,
        double.PositiveInfinity,
        double.NaN,
    ];

    /// <summary>An edit that changes nothing, for a seed.</summary>
    public static byte[] None => [0, 0, NoShift];

    public static byte[] Apply(byte[] content, ReadOnlySpan<byte> edits)
    {
        var numbers = NumbersIn(content);
        SortedDictionary<int, byte> choices = [];
        for (; edits.Length >= EditBytes; edits = edits[EditBytes..])
            choices[BitConverter.ToUInt16(edits) % numbers.Count] = edits[EditBytes - 1];

        var edited = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(edited);
        int copiedBytes = 0;
        foreach (var (number, choice) in choices)
        {
            var (start, end) = numbers[number];
            writer.WriteRaw(content.AsSpan(copiedBytes..start));
            Replace(ref writer, new(content.AsMemory(start..end)), choice);
            copiedBytes = end;
        }

        writer.WriteRaw(content.AsSpan(copiedBytes));
        writer.Flush();
        return edited.WrittenSpan.ToArray();
    }

    private static List<(int Start, int End)> NumbersIn(byte[] content)
    {
        List<(int, int)> numbers = [];
        var reader = new MessagePackReader(content);
        while (!reader.End)
        {
            int start = (int)reader.Consumed;
            var type = reader.NextMessagePackType;
            if (type == MessagePackType.Array)
                reader.ReadArrayHeader();
            else
                reader.Skip();
            if (type is MessagePackType.Integer or MessagePackType.Float)
                numbers.Add((start, (int)reader.Consumed));
        }

        return numbers;
    }

    /// <summary>A choice below 128 picks an extreme. One above moves the old value by up to 64.</summary>
    private static void Replace(ref MessagePackWriter writer, MessagePackReader old, byte choice)
    {
        bool isShift = choice >= FirstShift;
        bool isReal = old.NextMessagePackType == MessagePackType.Float;
        double shifted = old.ReadDouble() + (choice - NoShift);
        if (isReal)
            writer.Write(isShift ? shifted : Reals[choice % Reals.Length]);
        else
            writer.Write(isShift ? (long)shifted : Wholes[choice % Wholes.Length]);
    }
}

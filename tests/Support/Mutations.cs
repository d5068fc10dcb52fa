using Fsw.Astro.Arithmetic;

namespace Fsw.Support;

/// <summary>Feeds a decoder damaged copies of good input. FSW_MUTATIONS sets how many, for a longer run.</summary>
public static class Mutations
{
    private const long MaxAllocatedBytes = 64 << 20;
    private const int MaxShownBytes = 600;
    private const int MaxChanges = 3;
    private const int MaxRunBytes = 8;
    private const int BitsPerByte = 8;

    private static readonly byte[] Extremes = [0x00, 0x01, 0x1B, 0x7F, 0x80, 0x9F, 0xC6, 0xCF, 0xDD, 0xFF];

    // A kind that is listed twice is drawn twice as often.
    private static readonly Damage[] Damages =
    [
        Damage.Truncate,
        Damage.RemoveRun,
        Damage.RepeatRun,
        Damage.ExtremeByte,
        Damage.ExtremeByte,
        Damage.RandomByte,
        Damage.FlipBit,
        Damage.FlipBit,
    ];

    private enum Damage
    {
        Truncate,
        RemoveRun,
        RepeatRun,
        ExtremeByte,
        RandomByte,
        FlipBit,
    }

    /// <summary>
    /// The decoder must return or refuse with an <see cref="InvalidDataException"/>, and allocate within bounds.
    /// </summary>
    public static void Survive(IReadOnlyList<byte[]> samples, Action<byte[]> decode, int rounds = 3000)
    {
        if (int.TryParse(Environment.GetEnvironmentVariable("FSW_MUTATIONS"), out int asked))
            rounds = asked;
        foreach (byte[] sample in samples)
            decode(sample);
        var random = new SeededRandom(1);
        for (int round = 0; round < rounds; round++)
        {
            int chosen = random.Below(samples.Count);
            byte[] input = Mutate(samples[chosen], random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            var failure = Record.Exception(() => decode(input));
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            bool endedWell = failure is null or InvalidDataException;
            if (endedWell && allocated <= MaxAllocatedBytes)
                continue;
            string shown = Convert.ToHexString(input.AsSpan(0, Math.Min(input.Length, MaxShownBytes)));
            Assert.Fail($"round {round} allocated {allocated} bytes on {shown}: {failure}");
        }
    }

    private static byte[] Mutate(byte[] sample, SeededRandom random)
    {
        List<byte> bytes = [.. sample];
        int changes = 1 + random.Below(MaxChanges);
        for (int change = 0; change < changes && bytes.Count > 0; change++)
            DamageOnce(bytes, random);
        return [.. bytes];
    }

    private static void DamageOnce(List<byte> bytes, SeededRandom random)
    {
        int at = random.Below(bytes.Count);
        int wantedRunBytes = 1 + random.Below(MaxRunBytes);
        int runBytes = Math.Min(wantedRunBytes, bytes.Count - at);
        int kind = random.Below(Damages.Length);
        switch (Damages[kind])
        {
            case Damage.Truncate:
                bytes.RemoveRange(at, bytes.Count - at);
                break;
            case Damage.RemoveRun:
                bytes.RemoveRange(at, runBytes);
                break;
            case Damage.RepeatRun:
                int copyAt = random.Below(bytes.Count);
                bytes.InsertRange(copyAt, bytes.GetRange(at, runBytes));
                break;
            case Damage.ExtremeByte:
                int extreme = random.Below(Extremes.Length);
                bytes[at] = Extremes[extreme];
                break;
            case Damage.RandomByte:
                bytes[at] = (byte)random.NextBits();
                break;
            case Damage.FlipBit:
                int bit = random.Below(BitsPerByte);
                bytes[at] ^= (byte)(1 << bit);
                break;
        }
    }
}

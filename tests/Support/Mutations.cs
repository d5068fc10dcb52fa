using Fsw.Astro.Arithmetic;

namespace Fsw.Support;

/// <summary>Feeds a decoder damaged copies of good input. FSW_MUTATIONS sets how many, for a longer run.</summary>
public static class Mutations
{
    private const long MostAllocatedBytes = 64 << 20;

    private static readonly byte[] Extremes = [0x00, 0x01, 0x1B, 0x7F, 0x80, 0x9F, 0xC6, 0xCF, 0xDD, 0xFF];

    /// <summary>The decoder must return or refuse with an <see cref="InvalidDataException"/>, and allocate within bounds.</summary>
    public static void Survive(IReadOnlyList<byte[]> samples, Action<byte[]> decode, int rounds = 3000)
    {
        rounds = int.TryParse(Environment.GetEnvironmentVariable("FSW_MUTATIONS"), out int asked) ? asked : rounds;
        foreach (byte[] sample in samples)
            decode(sample);
        var random = new SeededRandom(1);
        for (int round = 0; round < rounds; round++)
        {
            byte[] input = Mutate(samples[random.Below(samples.Count)], random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            var failure = Record.Exception(() => decode(input));
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            if (failure is not (null or InvalidDataException) || allocated > MostAllocatedBytes)
            {
                Assert.Fail(
                    $"round {round} allocated {allocated} bytes on {Convert.ToHexString(input.AsSpan(0, Math.Min(input.Length, 600)))}: {failure}"
                );
            }
        }
    }

    private static byte[] Mutate(byte[] sample, SeededRandom random)
    {
        List<byte> bytes = [.. sample];
        for (int changes = 1 + random.Below(3); changes > 0 && bytes.Count > 0; changes--)
        {
            int at = random.Below(bytes.Count),
                length = Math.Min(1 + random.Below(8), bytes.Count - at);
            switch (random.Below(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Below(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3 or 4:
                    bytes[at] = Extremes[random.Below(Extremes.Length)];
                    break;
                case 5:
                    bytes[at] = (byte)random.NextBits();
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Below(8));
                    break;
            }
        }

        return [.. bytes];
    }
}

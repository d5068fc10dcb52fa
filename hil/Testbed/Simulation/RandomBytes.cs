using Fsw.Astro.Arithmetic;

namespace Fsw.Testbed.Simulation;

internal static class RandomBytes
{
    /// <summary>Takes one draw for each byte.</summary>
    public static byte[] Draw(SeededRandom random, int count)
    {
        byte[] bytes = new byte[count];
        for (int at = 0; at < count; at++)
            bytes[at] = (byte)random.NextBits();
        return bytes;
    }
}

using System.Runtime.CompilerServices;

namespace Fsw.Astro.Arithmetic;

/// <summary>The SplitMix64 generator: one seed gives one sequence on every runtime and processor.</summary>
public sealed class SeededRandom(ulong seed)
{
    private ulong _state = seed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform in [0, count).</summary>
    public int Below(int count) => (int)(((NextBits() >> 32) * (uint)count) >> 32);

    public bool Coin() => (long)NextBits() < 0;

    public bool OneIn(int count) => Below(count) == 0;

    /// <summary>Uniform in (0, 1).</summary>
    public double Fraction() => ((long)(NextBits() >> 12) + 0.5) / (1L << 52);

    public double Between(double low, double high) => low + ((high - low) * Fraction());

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal() => Math.Sqrt(-2 * PortableMath.Log(Fraction())) * PortableMath.Cos(Math.Tau * Fraction());
}

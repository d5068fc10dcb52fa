using System.Runtime.CompilerServices;

namespace Fsw.Astro.Arithmetic;

/// <summary>The SplitMix64 generator: one seed gives one sequence on every runtime and processor.</summary>
public sealed class SeededRandom(ulong seed)
{
    // SplitMix64's published constants. The step is 2^64 over the golden ratio.
    private const ulong StateStep = 0x9E3779B97F4A7C15;
    private const ulong FirstMixer = 0xBF58476D1CE4E5B9;
    private const ulong SecondMixer = 0x94D049BB133111EB;

    // A double holds a whole number of this many bits, plus a half, exactly.
    private const int FractionBits = 52;

    private ulong _state = seed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong bits = _state + StateStep;
        _state = bits;
        bits = (bits ^ (bits >> 30)) * FirstMixer;
        bits = (bits ^ (bits >> 27)) * SecondMixer;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform in [0, count).</summary>
    public int Below(int count)
    {
        // The top 32 bits, as a fraction of 2^32, scale the count with no division.
        ulong topBits = NextBits() >> 32;
        return (int)((topBits * (uint)count) >> 32);
    }

    public bool Coin() => (long)NextBits() < 0;

    public bool OneIn(int count) => Below(count) == 0;

    /// <summary>Uniform in (0, 1).</summary>
    public double Fraction()
    {
        long topBits = (long)(NextBits() >> (64 - FractionBits));
        return (topBits + 0.5) / (1L << FractionBits);
    }

    public double Between(double low, double high) => low + ((high - low) * Fraction());

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal()
    {
        double radiusDraw = Fraction();
        double angleDraw = Fraction();
        double radius = Math.Sqrt(-2 * PortableMath.Log(radiusDraw));
        return radius * PortableMath.Cos(Math.Tau * angleDraw);
    }
}

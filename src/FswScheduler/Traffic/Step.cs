using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Traffic;

/// <summary>A node's store from one moment until its next step. All rates are constant in that time.</summary>
internal struct Step
{
    public double TimeS;

    /// <summary>
    /// What it holds at that moment. At a source this is the bulk data only, which its buffer limits.
    /// </summary>
    public double HeldMbit;

    /// <summary>What a source holds of bursts. It is sent first.</summary>
    public double UrgentMbit;

    /// <summary>What has appeared at once at that moment.</summary>
    public double JumpMbit;

    public double InMbps;

    /// <summary>What its links to the ground could carry.</summary>
    public double GroundMbps;

    /// <summary>What all its links do carry.</summary>
    public double SentMbps;

    /// <summary>How fast <see cref="HeldMbit"/> grows.</summary>
    public double GrowthMbps;

    /// <summary>What does not fit in its buffer.</summary>
    public double SpilledMbps;

    public int Next;
    public int Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double HeldMbitAt(double timeS) => HeldMbit + (GrowthMbps * (timeS - TimeS));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double UrgentMbitAt(double timeS) => UrgentMbit > 0 ? UrgentMbit - (SentMbps * (timeS - TimeS)) : 0;

    /// <summary>What reaches the ground until a time, less the price of what is held meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double ValueMbitUntil(double timeS, double waitPricePerS)
    {
        double lengthS = timeS - TimeS;
        double growthMbps = UrgentMbit > 0 ? GrowthMbps - SentMbps : GrowthMbps;
        double meanHeldMbit = HeldMbit + UrgentMbit + (0.5 * growthMbps * lengthS);
        return (double.MinNative(SentMbps, GroundMbps) - (waitPricePerS * meanHeldMbit)) * lengthS;
    }
}

/// <summary>What one of a node's terminals can send to a relay during a step. Both fields are 0 if it cannot.</summary>
internal struct Lane
{
    // Enough for the number of any node.
    private const int NodeBits = 11;

    public double RateMbps;

    /// <summary>
    /// The relay and the delay in one number, so that lanes can be added and taken away as rates are.
    /// </summary>
    public int Route;

    public static int RouteTo(int relay, int delayS) => (delayS << NodeBits) | relay;

    public static int RelayOf(int route) => route & ((1 << NodeBits) - 1);

    public static int DelaySOf(int route) => route >> NodeBits;
}

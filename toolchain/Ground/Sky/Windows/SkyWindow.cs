using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.Sky.Windows;

/// <summary>A time in which one node sees another at one rate and confidence, in UTC from a plan's second 0.</summary>
/// <param name="RateMbps">Infinite where the network file gives none.</param>
/// <param name="RangeKm">At its middle.</param>
internal readonly record struct SkyWindow(
    long Tx,
    long Rx,
    double StartS,
    double EndS,
    double RateMbps,
    double Confidence,
    double RangeKm
)
{
    public double LightTimeS => RangeKm / LightPath.SpeedKmPerS;

    /// <summary>Whether it only goes on from another, with nothing changed that a schedule would heed.</summary>
    public bool Continues(SkyWindow before) =>
        (Tx, Rx, StartS, RateMbps, Confidence)
        == (before.Tx, before.Rx, before.EndS, before.RateMbps, before.Confidence);
}

using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Windows;

namespace Fsw.Ground.Planning.Fitting;

/// <summary>How near two nodes come in their windows, and how far apart.</summary>
internal readonly record struct RangeSpan(long Node, long Partner, double ClosestKm, double FarthestKm)
{
    // Between two samples the range changes by at most about this part of itself.
    private const double PartPerStep = 0.2;
    private const double MinStepS = 0.1;
    private const double MaxStepS = 300;

    /// <param name="momentAt">Gives the moment of one of the plan's seconds.</param>
    public static RangeSpan Of(
        NetworkSky sky,
        long node,
        long partner,
        IEnumerable<TimeRange> windows,
        Func<int, Moment> momentAt
    )
    {
        var rangesKm = TimeRange
            .Union(windows)
            .SelectMany(window => RangesKm(sky, node, partner, momentAt(window.StartS), momentAt(window.EndS)))
            .ToArray();
        return new(node, partner, rangesKm.Min(), rangesKm.Max());
    }

    private static IEnumerable<double> RangesKm(NetworkSky sky, long node, long partner, Moment start, Moment end)
    {
        var own = sky.PlaceOf(node).Orbit;
        var other = sky.PlaceOf(partner).Orbit;
        var time = start;
        while (true)
        {
            var (km, kmPerS) = sky.StateOf(other, time) - sky.StateOf(own, time);
            yield return km.Length;
            if (time >= end)
                yield break;

            double stepS = kmPerS.IsZero ? MaxStepS : PartPerStep * km.Length / kmPerS.Length;
            time += Math.Clamp(stepS, MinStepS, MaxStepS);
            if (time > end)
                time = end;
        }
    }
}

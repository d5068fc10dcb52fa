using Fsw.Astro;

namespace Fsw.Ground.Sky.Windows;

/// <summary>The lowest elevation at which a site can link, by azimuth, which runs from north through east.</summary>
public sealed class ElevationMask
{
    private const double TurnDeg = 360;

    private readonly double _floorDeg;

    // With the last point again before north, and the first again after it.
    private readonly (double AzimuthDeg, double ElevationDeg)[] _skyline;

    /// <param name="floorDeg">The limit in every direction.</param>
    /// <param name="skyline">
    /// A further limit, which is straight between its points. Their azimuths rise, and span less than a turn.
    /// </param>
    public ElevationMask(double floorDeg, params IReadOnlyList<(double AzimuthDeg, double ElevationDeg)> skyline)
    {
        _floorDeg = floorDeg;
        if (skyline.Count == 0)
            skyline = [(0, floorDeg)];

        var beforeNorth = (skyline[^1].AzimuthDeg - TurnDeg, skyline[^1].ElevationDeg);
        var afterNorth = (skyline[0].AzimuthDeg + TurnDeg, skyline[0].ElevationDeg);
        _skyline = [beforeNorth, .. skyline, afterNorth];
        LowestDeg = Math.Max(floorDeg, skyline.Min(point => point.ElevationDeg));
        HighestDeg = Math.Max(floorDeg, skyline.Max(point => point.ElevationDeg));
        for (int at = 1; at < _skyline.Length; at++)
        {
            Invariant.Check(_skyline[at].AzimuthDeg > _skyline[at - 1].AzimuthDeg, "a mask's azimuths do not rise");
            SteepestSlope = Math.Max(SteepestSlope, Math.Abs(SlopeBefore(at)));
        }
    }

    /// <summary>The plane normal to the ellipsoid.</summary>
    public static ElevationMask Level { get; } = new(floorDeg: 0);

    public double LowestDeg { get; }

    public double HighestDeg { get; }

    /// <summary>In degrees of elevation to one of azimuth.</summary>
    internal double SteepestSlope { get; }

    public double LimitDeg(double azimuthDeg)
    {
        azimuthDeg -= TurnDeg * Math.Floor(azimuthDeg / TurnDeg);
        int next = 1;
        while (next < _skyline.Length - 1 && _skyline[next].AzimuthDeg < azimuthDeg)
            next++;

        double shortOfNextDeg = _skyline[next].AzimuthDeg - azimuthDeg;
        return Math.Max(_floorDeg, _skyline[next].ElevationDeg - (SlopeBefore(next) * shortOfNextDeg));
    }

    private double SlopeBefore(int point)
    {
        var (from, to) = (_skyline[point - 1], _skyline[point]);
        return (to.ElevationDeg - from.ElevationDeg) / (to.AzimuthDeg - from.AzimuthDeg);
    }
}

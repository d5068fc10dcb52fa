using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Windows;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads what a [[nodes]] table says of a site: its place, its mask and how often its sky is clear.</summary>
internal static class SiteKeys
{
    private const double TurnDeg = 360;
    private const double RightAngleDeg = 90;
    private const double MetresPerKm = 1000;

    // From below the Dead Sea's shore to above any balloon.
    private const double MinAltitudeM = -1000;
    private const double MaxAltitudeM = 60_000;

    // The horizon dips by 8° at that height.
    private const double MinElevationDeg = -10;

    public static readonly string[] NeedingASite = ["min_elevation_deg", "mask", "clear", "forecast"];

    public static Place Read(TomlSection table, EarthOrientation orientation)
    {
        var where = table.Section("site", "lat_deg", "lon_deg", "alt_m");
        double latitudeDeg = where.Number("lat_deg", -RightAngleDeg, RightAngleDeg);
        double longitudeDeg = where.Number("lon_deg", -TurnDeg, TurnDeg);
        double altitudeM = where.Number("alt_m", MinAltitudeM, MaxAltitudeM, absent: 0);
        var site = new Site(latitudeDeg, longitudeDeg, altitudeM / MetresPerKm, orientation);
        return Place.Of(site, ReadMask(table)) with { Clear = table.Number("clear", 0, 1, absent: 1) };
    }

    private static ElevationMask ReadMask(TomlSection table)
    {
        SortedDictionary<double, double> skylineDeg = [];
        foreach (var point in table.Sections("mask", "azimuth_deg", "elevation_deg"))
        {
            // North may be given as both 0 and 360.
            double azimuthDeg = point.Number("azimuth_deg", 0, TurnDeg) % TurnDeg;
            double elevationDeg = point.Number("elevation_deg", MinElevationDeg, RightAngleDeg);
            if (skylineDeg.TryAdd(azimuthDeg, elevationDeg) || skylineDeg[azimuthDeg] == elevationDeg)
                continue;
            throw point.Error(
                null,
                $"the mask has two elevations at azimuth {azimuthDeg}°; for a wall, set them a little apart"
            );
        }

        double usualFloorDeg = skylineDeg.Count > 0 ? MinElevationDeg : 0;
        double floorDeg = table.Number("min_elevation_deg", MinElevationDeg, RightAngleDeg, usualFloorDeg);
        return new(floorDeg, [.. skylineDeg.Select(point => (point.Key, point.Value))]);
    }
}

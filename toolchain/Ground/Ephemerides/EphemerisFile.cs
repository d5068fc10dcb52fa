using System.Text;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>The TOML file that says where each node is. docs/formats.md lists its keys.</summary>
public sealed record EphemerisFile(string Path, IReadOnlyDictionary<long, Trajectory> Trajectories)
{
    private static readonly string[] ElementKeys =
    [
        "semi_major_axis_km",
        "eccentricity",
        "inclination_deg",
        "ascending_node_deg",
        "argument_of_periapsis_deg",
        "mean_anomaly_deg",
    ];

    public static EphemerisFile Read(string path)
    {
        var file = TomlFile.Read(path, "orbits", "sites", "oem");
        Dictionary<long, Trajectory> trajectories = [];
        void Add(TomlSection table, Trajectory trajectory)
        {
            long id = table.Whole("id", 1, long.MaxValue);
            if (trajectory.Fault() is { } fault)
                throw table.Error(null, $"node {id}: {fault}");
            if (!trajectories.TryAdd(id, trajectory))
                throw table.Error("id", $"node {id} already has an ephemeris");
        }

        foreach (var table in file.Sections("orbits", ["id", "body", "epoch", .. ElementKeys]))
            Add(table, ReadOrbit(table));
        foreach (var table in file.Sections("sites", "id", "latitude_deg", "longitude_deg", "altitude_km"))
        {
            Add(
                table,
                new GroundSite(
                    table.Number("latitude_deg", -90, 90),
                    table.Number("longitude_deg", -180, 360),
                    table.Number("altitude_km", -1, 50, 0)
                )
            );
        }

        foreach (var table in file.Sections("oem", "id", "file"))
            Add(table, OemReader.Read(table.Path("file")));
        return new(path, trajectories);
    }

    public static string Write(IEnumerable<(long Id, Trajectory Trajectory)> nodes)
    {
        var text = new StringBuilder();
        foreach (var (id, trajectory) in nodes)
        {
            text.AppendJoin(
                    '\n',
                    trajectory switch
                    {
                        KeplerOrbit orbit =>
                        [
                            "[[orbits]]",
                            $"id = {id}",
                            $"body = \"{orbit.Planet.Name}\"",
                            $"epoch = {orbit.Epoch}",
                            .. ElementLines(orbit.Elements),
                        ],
                        GroundSite site => (string[])
                            [
                                "[[sites]]",
                                $"id = {id}",
                                $"latitude_deg = {site.LatitudeDeg}",
                                $"longitude_deg = {site.EastLongitudeDeg}",
                                $"altitude_km = {site.AltitudeKm}",
                            ],
                        _ => throw new NotSupportedException(
                            $"A {trajectory.GetType().Name} cannot be written as TOML."
                        ),
                    }
                )
                .Append("\n\n");
        }

        return text.ToString().TrimEnd() + "\n";
    }

    private static IEnumerable<string> ElementLines(OrbitalElements elements)
    {
        var (axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg) = elements;
        return ElementKeys.Zip(
            [axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg],
            (key, value) => $"{key} = {value}"
        );
    }

    private static KeplerOrbit ReadOrbit(TomlSection table)
    {
        var planet = table.Parsed("body", name => Planet.Named(name.ToLowerInvariant()), "earth or mars");
        Instant epoch = table.Time("epoch");
        double[] angles = [.. ElementKeys[2..].Select(key => table.Number(key, -720, 720))];
        return new(
            planet,
            epoch,
            new(
                table.Number(ElementKeys[0], 1, 1e7),
                table.Number(ElementKeys[1], 0, 1),
                angles[0],
                angles[1],
                angles[2],
                angles[3]
            )
        );
    }
}

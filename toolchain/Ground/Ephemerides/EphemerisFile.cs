using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Tables;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>The TOML file that says where each node is. docs/formats.md lists its keys.</summary>
public sealed record EphemerisFile(string Path, IReadOnlyDictionary<long, Trajectory> Trajectories)
{
    private const double MaxSemiMajorAxisKm = 1e7;
    private const double MaxOrbitAngleDeg = 720;

    private const double MaxLatitudeDeg = 90;

    // A longitude may count from -180 to 180, or from 0 to 360.
    private const double MinLongitudeDeg = -180;
    private const double MaxLongitudeDeg = 360;

    private const double MinAltitudeKm = -1;
    private const double MaxAltitudeKm = 50;

    private static readonly string[] OrbitKeys =
    [
        "id",
        "body",
        "epoch",
        "semi_major_axis_km",
        "eccentricity",
        "inclination_deg",
        "ascending_node_deg",
        "argument_of_periapsis_deg",
        "mean_anomaly_deg",
    ];

    private static readonly string[] SiteKeys = ["id", "latitude_deg", "longitude_deg", "altitude_km"];

    private static readonly string[] OemKeys = ["id", "file"];

    public static EphemerisFile Read(string path) => Read(path, NodeNames.None);

    /// <param name="names">The network's, by which an id may be given.</param>
    public static EphemerisFile Read(string path, NodeNames names)
    {
        var file = TomlFile.Read(path, "orbits", "sites", "oem");
        Dictionary<long, Trajectory> trajectories = [];
        AddEach(file.Sections("orbits", OrbitKeys), ReadOrbit, names, trajectories);
        AddEach(file.Sections("sites", SiteKeys), ReadSite, names, trajectories);
        Dictionary<string, StateTable> statesByPath = [];
        AddEach(file.Sections("oem", OemKeys), table => ReadOemOnce(table, statesByPath), names, trajectories);
        return new(path, trajectories);
    }

    public static string Write(IEnumerable<(long Id, Trajectory Trajectory)> nodes)
    {
        var tables = nodes.Select(node => WriteTable(node.Id, node.Trajectory));
        return string.Join("\n\n", tables) + "\n";
    }

    /// <summary>Where the tables that a plan carries jump or are in doubt.</summary>
    internal IEnumerable<string> NotesOn(Plan plan, Instant start)
    {
        var end = start.PlusSeconds(plan.HorizonS);
        foreach (var node in plan.Nodes)
        {
            if (Trajectories[node.Id] is not StateTable table || node.Trajectory is not { } carried)
                continue;
            foreach (string note in TableMending.Notes(table, carried, $"{Path}: node {node.Id}", start, end))
                yield return note;
        }
    }

    private static void AddEach(
        TomlSection[] tables,
        Func<TomlSection, Trajectory> read,
        NodeNames names,
        Dictionary<long, Trajectory> trajectories
    )
    {
        foreach (var table in tables)
        {
            if (trajectories.Count == PlanFileLimits.Nodes)
                throw table.Error(null, $"more than the limit of {PlanFileLimits.Nodes:N0} nodes");
            var trajectory = read(table);
            long id = NodeKey.ReadId(table, "id", names, isNode: _ => true);
            if (trajectory.Fault() is { } fault)
                throw table.Error(null, $"node {id}: {fault}");
            if (trajectories.ContainsKey(id))
                throw table.Error("id", $"node {id} already has an ephemeris");
            trajectories.Add(id, trajectory);
        }
    }

    private static KeplerOrbit ReadOrbit(TomlSection table)
    {
        var planet = table.Parsed("body", name => Planet.Named(name.ToLowerInvariant()), "earth or mars");
        Instant epoch = table.Time("epoch");
        double inclinationDeg = ReadAngleDeg(table, "inclination_deg");
        double nodeDeg = ReadAngleDeg(table, "ascending_node_deg");
        double periapsisDeg = ReadAngleDeg(table, "argument_of_periapsis_deg");
        double anomalyDeg = ReadAngleDeg(table, "mean_anomaly_deg");
        double axisKm = table.Number("semi_major_axis_km", 1, MaxSemiMajorAxisKm);
        double eccentricity = table.Number("eccentricity", 0, 1);
        return new(planet, epoch, new(axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg));
    }

    private static double ReadAngleDeg(TomlSection table, string key) =>
        table.Number(key, -MaxOrbitAngleDeg, MaxOrbitAngleDeg);

    private static GroundSite ReadSite(TomlSection table)
    {
        double latitudeDeg = table.Number("latitude_deg", -MaxLatitudeDeg, MaxLatitudeDeg);
        double longitudeDeg = table.Number("longitude_deg", MinLongitudeDeg, MaxLongitudeDeg);
        double altitudeKm = table.Number("altitude_km", MinAltitudeKm, MaxAltitudeKm, absent: 0);
        return new(latitudeDeg, longitudeDeg, altitudeKm);
    }

    private static StateTable ReadOemOnce(TomlSection table, Dictionary<string, StateTable> statesByPath)
    {
        string path = table.Path("file");
        string fullPath = InputFile.FullPath(path);
        if (!statesByPath.ContainsKey(fullPath))
            statesByPath.Add(fullPath, ReadOem(path));
        return statesByPath[fullPath];
    }

    private static StateTable ReadOem(string path)
    {
        string text = InputFile.ReadText(path);
        try
        {
            return OemReader.Parse(text, path);
        }
        catch (InvalidDataException error) when (OrbitFiles.CanRead(text))
        {
            throw new InvalidDataException($"{error.Message}; `orbit =` in the network file takes this file", error);
        }
    }

    private static string WriteTable(long id, Trajectory trajectory) =>
        trajectory switch
        {
            KeplerOrbit orbit => WriteOrbit(id, orbit),
            GroundSite site => WriteSite(id, site),
            _ => throw new NotSupportedException($"A {trajectory.GetType().Name} cannot be written as TOML."),
        };

    private static string WriteOrbit(long id, KeplerOrbit orbit)
    {
        var (axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg) = orbit.Elements;
        return $"""
            [[orbits]]
            id = {id}
            body = "{orbit.Planet.Name}"
            epoch = {orbit.Epoch}
            semi_major_axis_km = {axisKm}
            eccentricity = {eccentricity}
            inclination_deg = {inclinationDeg}
            ascending_node_deg = {nodeDeg}
            argument_of_periapsis_deg = {periapsisDeg}
            mean_anomaly_deg = {anomalyDeg}
            """;
    }

    private static string WriteSite(long id, GroundSite site) =>
        $"""
            [[sites]]
            id = {id}
            latitude_deg = {site.LatitudeDeg}
            longitude_deg = {site.EastLongitudeDeg}
            altitude_km = {site.AltitudeKm}
            """;
}

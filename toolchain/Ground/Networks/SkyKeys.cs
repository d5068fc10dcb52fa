using Fsw.Ground.ContactPlans;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Tables;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads the keys of a network file that say where its nodes are, and the files that they name.</summary>
internal sealed class SkyKeys
{
    public static readonly string[] OfFile = ["eop", "planets", "links"];
    public static readonly string[] OfNode = ["site", .. SiteKeys.NeedingASite, "orbit", "object"];

    private readonly Network _network;
    private readonly EarthOrientation _orientation;
    private readonly SolarSystem _planets;
    private readonly OrbitFiles _orbitFiles;
    private readonly Dictionary<string, Forecast> _forecasts = [];

    private SkyKeys(TomlSection file, Network network)
    {
        _network = network;
        _orientation = file.Has("eop") ? EarthOrientation.Read(ExistingPath(file, "eop")) : EarthOrientation.None;
        _planets = file.Has("planets") ? SolarSystem.Read(ExistingPath(file, "planets")) : SolarSystem.BuiltIn;
        _orbitFiles = new(_orientation, _planets);
    }

    /// <summary>Null if the file places no node.</summary>
    /// <param name="tables">The [[nodes]] table of each of the network's groups.</param>
    public static NetworkSky? Read(TomlSection file, TomlSection[] tables, Network network)
    {
        if (!OfFile.Any(file.Has) && !tables.Any(table => OfNode.Any(table.Has)))
            return null;

        var keys = new SkyKeys(file, network);
        Dictionary<long, Place> places = [];
        foreach (var (table, group) in tables.Zip(network.Groups))
        {
            // A later table that makes an exception for a node need not place it again.
            foreach (var (at, place) in keys.ReadPlaces(table, group).Index())
                places[group.Ids.First + at] = place with { BodyName = group.Template.Body };
            if (places.Count > PlanFileLimits.Nodes)
                throw table.Error("ids", $"more than the limit of {PlanFileLimits.Nodes:N0} nodes with a place");
        }

        return places.Count == 0 ? null : new(network.Path, keys._orientation, keys._planets, places);
    }

    private static string ExistingPath(TomlSection table, string key)
    {
        string path = table.Path(key);
        if (!File.Exists(path))
            throw table.Error(key, $"{key} names \"{path}\", and there is no such file");
        return path;
    }

    private static void CheckKeysSuit(TomlSection table)
    {
        if (table.Has("site") && table.Has("orbit"))
            throw table.Error("orbit", "the node has both a site and an orbit, expected one of them");
        if (!table.Has("site") && SiteKeys.NeedingASite.FirstOrDefault(table.Has) is { } key)
            throw table.Error(key, $"only a node with a site has a {key}");
        if (!table.Has("orbit") && table.Has("object"))
            throw table.Error("object", "object needs an orbit, the file to find it in");
    }

    /// <summary>One for each of the group's nodes, or none.</summary>
    private IEnumerable<Place> ReadPlaces(TomlSection table, NodeGroup group)
    {
        CheckKeysSuit(table);
        if (!table.Has("site") && !table.Has("orbit"))
            return [];

        long count = group.Ids.Last - group.Ids.First + 1;
        if (count > PlanLimits.Nodes)
            throw table.Error("ids", $"{count:N0} nodes with a place, limit {PlanLimits.Nodes:N0}");
        if (table.Has("site"))
            return Enumerable.Repeat(ReadSite(table, group), (int)count);
        if (Place.BodyCalled(table.Text("orbit")) is not ({ } body and (Body.Moon or Body.Mars)))
            return ReadOrbits(table, group.Ids, count);

        if (table.Has("object"))
            throw table.Error("object", $"the orbit is {Bodies.NameOf(body)} itself, which has no objects");
        return Enumerable.Repeat(new Place(new BodyOrbit(body, _planets)), (int)count);
    }

    private Place ReadSite(TomlSection table, NodeGroup group)
    {
        string body = group.Template.Body;
        if (Place.BodyCalled(body) is not (null or Body.Earth))
        {
            throw table.Error(
                "site",
                $"a site is on the Earth, and body is \"{body}\"; give the node an orbit instead"
            );
        }

        var place = SiteKeys.Read(table, _orientation);
        if (!table.Has("forecast"))
            return place;

        string path = ExistingPath(table, "forecast");
        string fullPath = InputFile.FullPath(path);
        if (!_forecasts.ContainsKey(fullPath))
            _forecasts[fullPath] = CsvForecastReader.Read(path, _network);
        return place with { Forecast = _forecasts[fullPath] };
    }

    private Place[] ReadOrbits(TomlSection table, IdRange ids, long count)
    {
        string path = ExistingPath(table, "orbit");
        string?[] objects = table.Has("object") ? [.. table.OneOrMoreTexts("object")] : [null];
        if (objects.Length != count)
            throw table.Error("object", $"expected an object for each of the nodes {ids}, so a list of {count}");

        try
        {
            return [.. objects.Select(name => new Place(_orbitFiles.Read(path, name)))];
        }
        catch (InvalidDataException error)
        {
            throw table.Error(table.Has("object") ? "object" : "orbit", error.Message);
        }
    }
}

using Fsw.Ground.Networks;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets;

/// <summary>Reads a fleet file. A link's key that a node lacks is taken from [defaults], or the top level.</summary>
internal sealed class FleetReader
{
    // Each node takes a thread and a socket.
    private const int MaxNodes = 1000;

    private const double MaxLightTimeS = 43_200;
    private const double MinTimeoutS = 0.1;
    private const double MaxTimeoutS = 1e7;
    private const double MinRateKbps = 0.001;
    private const double MaxRateKbps = 1e6;
    private const double BitsPerKbit = 1000;

    private static readonly string[] FrameKeys = ["service", "spacecraft_id", "tc_channel", "segment_header"];
    private static readonly string[] LinkKeys =
    [
        "key",
        "key_file",
        "light_time_s",
        "timeout_s",
        "rate_kbps",
        "ground_entity",
        "board_entity",
        "spi",
        .. FrameKeys,
    ];

    // The node's own table, and then those that it falls back on.
    private readonly TomlSection[] _layers;

    private FleetReader(params TomlSection[] layers) => _layers = layers;

    private TomlSection Own => _layers[0];

    public static Fleet Read(string path)
    {
        var top = TomlFile.Read(path, ["nodes", "defaults", "network", "plan", "state", .. LinkKeys]);
        var defaults = top.Section("defaults", LinkKeys);
        var tables = top.Sections("nodes", ["id", "name", "address", .. LinkKeys]);
        if (tables.Length is 0 or > MaxNodes)
            throw top.Error("nodes", $"it has {tables.Length} [[nodes]] tables, expected 1 to {MaxNodes}");

        var network = top.Has("network") ? NetworkReader.Read(top.Path("network")) : null;
        var listed = new NodeNames(network?.Names ?? []);
        List<FleetNode> nodes = [];
        List<(string Name, long Id)> named = [];
        foreach (var table in tables)
        {
            var node = new FleetReader(table, defaults, top).ReadNode(listed);
            RefuseTwin(table, node, nodes);
            nodes.Add(node);
            if (table.Has("name"))
                named.Add((node.Name, node.Id));
        }

        string stateFolder = top.Has("state") ? top.Path("state") : Path.ChangeExtension(path, "state");
        return new Fleet(path, nodes, listed.With(named), stateFolder)
        {
            Network = network,
            PlanPath = top.Has("plan") ? top.Path("plan") : null,
        };
    }

    private static void RefuseTwin(TomlSection table, FleetNode node, List<FleetNode> earlier)
    {
        foreach (var other in earlier)
        {
            if (other.Id == node.Id)
                throw table.Error("id", $"node {node.Id} is listed twice");
            if (NameText.Comparer.Equals(other.Name, node.Name))
                throw table.Error("name", $"nodes {other.Id} and {node.Id} are both {Spelling.Quote(node.Name)}");

            // Equipment that carries frames can serve several spacecraft at one address.
            bool isOtherSpacecraft = node.Frames.SpacecraftId != other.Frames.SpacecraftId;
            if (other.Address.Equals(node.Address) && !isOtherSpacecraft)
                throw table.Error("address", $"{other} and {node} have the same address");
        }
    }

    private FleetNode ReadNode(NodeNames listed)
    {
        string name = NameText.Normal(Own.Text("name", absent: ""));
        long id = ReadId(name, listed);
        if (name.Length == 0)
            name = listed.NameOf(id) ?? $"{id}";
        var address = Own.Parsed("address", Addresses.Parse, Addresses.Expected);
        var key = ReadKey();
        var association = ReadAssociation(key);
        return new FleetNode(id, name, address, key, ReadSettings())
        {
            Association = association,
            Frames = association is null ? new FrameSettings() : ReadFrames(),
        };
    }

    private long ReadId(string name, NodeNames listed)
    {
        long? listedId = listed.IdNamed(name);
        long id = Own.Whole("id", 1, long.MaxValue, listedId);
        if (listedId is not null && listedId != id)
            throw Own.Error("name", $"{Spelling.Quote(name)} is node {id} here, and {listedId} in the network file");
        return id;
    }

    // The daemon's configuration calls it key_file, and the command line --key.
    private LinkKey ReadKey()
    {
        var table = Array.Find(_layers, layer => layer.Has("key") || layer.Has("key_file")) ?? Own;
        string name = table.Has("key_file") ? "key_file" : "key";
        if (table.Has("key") && table.Has("key_file"))
            throw table.Error("key_file", "key and key_file are the same thing, so give only one");

        // The value is not repeated, since it may be the secret itself.
        string path = table.Path(name);
        if (!File.Exists(path))
            throw table.Error(name, $"{name} names no file, expected the path of the daemon's key_file from this file");
        return InputFile.ParseKey(path, LinkKey.Parse);
    }

    private StationSettings ReadSettings()
    {
        var usual = new StationSettings();
        double lightTimeS = Number("light_time_s", 0, MaxLightTimeS, usual.LightTimeS);
        double timeoutS = Number("timeout_s", MinTimeoutS, MaxTimeoutS, usual.PatienceS);
        double rateKbps = Number("rate_kbps", MinRateKbps, MaxRateKbps, usual.RateBitsPerS / BitsPerKbit);
        long ground = Whole("ground_entity", 0, long.MaxValue, (long)usual.Cfdp.GroundEntity);
        long board = Whole("board_entity", 0, long.MaxValue, (long)usual.Cfdp.BoardEntity);
        if (ground == board)
            throw Own.Error("board_entity", $"ground_entity and board_entity are both {board}, expected two ids");
        return new StationSettings(lightTimeS, timeoutS, BitsPerKbit * rateKbps)
        {
            Cfdp = new CfdpSettings { GroundEntity = (ulong)ground, BoardEntity = (ulong)board },
        };
    }

    private SecurityAssociation? ReadAssociation(LinkKey key)
    {
        if (!Giver("spi").Has("spi"))
        {
            if (Array.Find(FrameKeys, Own.Has) is { } stray)
                throw Own.Error(stray, $"{stray} is for the frame link, and needs spi");
            return null;
        }

        int spi = (int)Giver("spi").Whole("spi", SecurityAssociation.MinSpi, SecurityAssociation.MaxSpi);
        var service = Giver("service").Choice<SecurityService>("service", SecurityService.Gcm);
        return SecurityAssociation.Of(spi, service, key);
    }

    private FrameSettings ReadFrames()
    {
        var usual = new FrameSettings();
        return new FrameSettings
        {
            SpacecraftId = (int)Whole("spacecraft_id", 0, FrameSettings.MaxSpacecraftId, usual.SpacecraftId),
            TcChannel = (int)Whole("tc_channel", 0, FrameSettings.MaxTcChannel, usual.TcChannel),
            HasSegmentHeader = Giver("segment_header").Flag("segment_header", absent: false),
        };
    }

    private double Number(string key, double least, double most, double absent) =>
        Giver(key).Number(key, least, most, absent);

    private long Whole(string key, long least, long most, long absent) => Giver(key).Whole(key, least, most, absent);

    private TomlSection Giver(string key) => Array.Find(_layers, layer => layer.Has(key)) ?? Own;
}

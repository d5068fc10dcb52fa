using System.Net;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.Daemon.Host;
using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

/// <summary>The [bundles] table. docs/dtn.md lists its keys.</summary>
/// <param name="Addresses">Of the neighbours that have one.</param>
internal sealed record BundleConfig(
    AgentSettings Agent,
    string StoreFolder,
    IPEndPoint Local,
    IPEndPoint? Ltp,
    IPEndPoint? Tcpcl,
    IReadOnlyDictionary<long, IPEndPoint> Addresses
)
{
    private static readonly string[] NeighbourKeys =
    [
        "node",
        "protocol",
        "address",
        "standing_mbps",
        "return_path",
        "segment_bytes",
        "block_bytes",
        "window_bytes",
        "timer_margin_s",
    ];

    private enum Protocol
    {
        Ltp,
        Tcpcl,
    }

    /// <summary>Null if the file has no such table.</summary>
    public static BundleConfig? Read(TomlSection file, long node, string stateFolder, bool inLockstep)
    {
        if (!file.Has("bundles"))
            return null;
        var table = file.Section(
            "bundles",
            "store_dir",
            "store_mib",
            "most_bundle_mib",
            "send_ahead_s",
            "status_reports",
            "local",
            "ltp",
            "tcpcl",
            "neighbours",
            "groups",
            "names"
        );
        IPEndPoint? Listener(string key) => table.Has(key) ? DaemonConfig.ReadAddress(table, key) : null;
        var (ltp, tcpcl, defaults) = (Listener("ltp"), Listener("tcpcl"), new AgentSettings());
        var neighbours = Keyed(table.Sections("neighbours", NeighbourKeys), "node", NodeOf, neighbour =>
            ReadNeighbour(neighbour, node, ltp, tcpcl)
        );
        var agent = new AgentSettings
        {
            StoreBytes = table.Whole("store_mib", 1, 1 << 22, defaults.StoreBytes >> 20) << 20,
            MostBundleBytes = (int)table.Whole("most_bundle_mib", 1, 512, defaults.MostBundleBytes >> 20) << 20,

            // The bench's frames may be a second apart.
            SendAheadS = table.Number("send_ahead_s", 1e-6, 10, inLockstep ? 1 : 0.01),
            SendsStatusReports = table.Flag("status_reports", false),
            Neighbours = neighbours.ToDictionary(pair => pair.Key, pair => pair.Value.Settings),
            OtherNeighbours = null,
            Groups = Keyed(table.Sections("groups", "node", "members"), "node", NodeOf, group =>
                Nodes(group, "members")
            ),
            Names = Keyed(table.Sections("names", "name", "node"), "name", NameOf, NodeOf),
        };
        string storeFolder = table.Has("store_dir")
            ? DaemonConfig.ReadFolder(table, "store_dir")
            : Path.Combine(stateFolder, "bundles");
        if (storeFolder == stateFolder)
            throw table.Error("store_dir", "store_dir is the same as state_dir, expected a folder of its own");
        return new(
            agent,
            storeFolder,
            DaemonConfig.ReadAddress(table, "local", "127.0.0.1:10026"),
            ltp,
            tcpcl,
            neighbours
                .Where(pair => pair.Value.Address is not null)
                .ToDictionary(pair => pair.Key, pair => pair.Value.Address!)
        );
    }

    /// <summary>Node numbers and ranges of them, such as "9001-9003, 9010".</summary>
    public static long[] Nodes(TomlSection table, string key) =>
        table.Parsed(key, ParseNodes, "node numbers, such as \"9001-9003, 9010\"");

    private static long[]? ParseNodes(string text)
    {
        List<long> nodes = [];
        foreach (string[] ends in text.Split(',').Select(part => part.Split('-')))
        {
            if (
                ends.Length > 2
                || !long.TryParse(ends[0], out long first)
                || !long.TryParse(ends[^1], out long last)
                || first < 1
                || last < first
                || last - first > 1000
            )
            {
                return null;
            }

            nodes.AddRange(Enumerable.Range(0, (int)(last - first) + 1).Select(step => first + step));
        }

        return [.. nodes];
    }

    private static long NodeOf(TomlSection table) => table.Whole("node", 1, long.MaxValue);

    private static string NameOf(TomlSection table) =>
        table.Parsed(
            "name",
            name => Endpoint.Parse($"dtn://{name}/")?.NodeName == name ? name : null,
            "the NAME of dtn://NAME/, such as \"ground\""
        );

    private static Dictionary<TKey, TValue> Keyed<TKey, TValue>(
        TomlSection[] tables,
        string key,
        Func<TomlSection, TKey> keyOf,
        Func<TomlSection, TValue> valueOf
    )
        where TKey : notnull
    {
        Dictionary<TKey, TValue> values = [];
        foreach (var table in tables)
        {
            if (!values.TryAdd(keyOf(table), valueOf(table)))
                throw table.Error(key, $"{key} {keyOf(table)} is given twice");
        }

        return values;
    }

    private static (NeighbourSettings Settings, IPEndPoint? Address) ReadNeighbour(
        TomlSection table,
        long node,
        IPEndPoint? ltp,
        IPEndPoint? tcpcl
    )
    {
        var defaults = new NeighbourSettings();
        bool usesTcp = table.Choice<Protocol>("protocol", Protocol.Ltp) == Protocol.Tcpcl;
        var address =
            !usesTcp
                ? DaemonConfig.ReadDestination(
                    table,
                    "address",
                    ltp ?? throw table.Error("address", "an LTP neighbour needs ltp in [bundles]")
                )
            : table.Has("address") ? DaemonConfig.ReadAddress(table, "address")
            : null;
        if (NodeOf(table) == node)
            throw table.Error("node", $"node {node} is this node, expected a neighbour");
        if (address is null && tcpcl is null)
        {
            throw table.Error(
                "protocol",
                "a TCPCL neighbour needs an address to dial, or tcpcl in [bundles] to call in on"
            );
        }

        var settings = new NeighbourSettings
        {
            UsesTcp = usesTcp,
            StandingRateBitsPerS = table.Has("standing_mbps") ? table.Number("standing_mbps", 1e-6, 1e6) * 1e6 : null,
            ReturnPath = table.Choice<ReturnPath>("return_path", ReturnPath.Link),
            SegmentBytes = (int)table.Whole("segment_bytes", 128, 65_507, defaults.SegmentBytes),
            BlockBytes = (int)table.Whole("block_bytes", 0, 1 << 20, defaults.BlockBytes),
            WindowBytes = table.Whole("window_bytes", 1, long.MaxValue, defaults.WindowBytes),
            TimerMarginS = table.Number("timer_margin_s", 0.01, 86_400, defaults.TimerMarginS),
        };
        return (settings, address);
    }
}

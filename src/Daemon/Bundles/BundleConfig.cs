using System.Net;
using System.Security.Cryptography;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.Daemon.Host;
using Fsw.Storage;
using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

/// <summary>The [bundles] table. docs/dtn.md lists its keys.</summary>
/// <param name="Addresses">Of the neighbours that have one.</param>
internal sealed record BundleConfig(
    AgentSettings Agent,
    string StoreFolder,
    EndPoint Local,
    IPEndPoint? Ltp,
    IPEndPoint? Tcpcl,
    IReadOnlyDictionary<long, IPEndPoint> Addresses
)
{
    private const long MaxStoreMib = 1 << 22;
    private const long MaxBundleMib = 512;
    private const int EntropyBytes = 32;
    private const double DefaultSendAheadS = 0.01;

    // The bench's frames may be a second apart.
    private const double LockstepSendAheadS = 1;

    private static readonly string[] Keys =
    [
        "store_dir",
        "store_mib",
        "most_bundle_mib",
        "send_ahead_s",
        "status_reports",
        "echo",
        "echo_services",
        "local",
        "local_mode",
        "ltp",
        "batch_datagrams",
        "tcpcl",
        "tls",
        "neighbours",
        "links",
        "no_fragments",
        "groups",
        "names",
        "security",
    ];

    public bool BatchesDatagrams { get; init; }

    /// <summary>Of the applications' socket, if it is a Unix socket.</summary>
    public UnixFileMode LocalMode { get; init; } = UnixListener.OwnerOnly;

    public TlsCredentials? Tls { get; init; }

    /// <summary>Null if the file has no such table.</summary>
    public static BundleConfig? Read(TomlSection file, long node, string stateFolder, bool inLockstep)
    {
        if (!file.Has("bundles"))
            return null;

        var table = file.Section("bundles", Keys);
        var ltp = ConfigValues.ReadOptionalAddress(table, "ltp");
        var tcpcl = ConfigValues.ReadOptionalAddress(table, "tcpcl");
        var neighbourTables = table.Sections("neighbours", NeighbourConfig.Keys);
        var neighbours = Keyed(neighbourTables, "node", NodeOf, each =>
            NeighbourConfig.Read(each, node, ltp, tcpcl, table.Has("tls"))
        );
        var agent = SecurityConfig.AddRules(table, ReadAgent(table, node, neighbours, inLockstep));
        agent = EndpointConfig.Apply(agent, file, table, node);
        string storeFolder = ReadStoreFolder(table, stateFolder);
        var local = ApplicationPort.ReadAddress(table);

        var withAddress = neighbours.Where(pair => pair.Value.Address is not null);
        var addresses = withAddress.ToDictionary(pair => pair.Key, pair => pair.Value.Address!);
        return new BundleConfig(agent, storeFolder, local, ltp, tcpcl, addresses)
        {
            BatchesDatagrams = table.Flag("batch_datagrams", absent: true),
            LocalMode = ApplicationPort.ReadMode(table, local),
            Tls = TlsCredentials.Read(table, node),
        };
    }

    /// <summary>The addresses of the TCPCL neighbours, or of the LTP neighbours.</summary>
    public IEnumerable<KeyValuePair<long, IPEndPoint>> AddressesOf(bool usesTcp) =>
        Addresses.Where(pair => Agent.Neighbours[pair.Key].UsesTcp == usesTcp);

    private static AgentSettings ReadAgent(
        TomlSection table,
        long node,
        Dictionary<long, NeighbourConfig> neighbours,
        bool inLockstep
    )
    {
        var defaults = new AgentSettings();
        double defaultSendAheadS = inLockstep ? LockstepSendAheadS : DefaultSendAheadS;
        return new AgentSettings
        {
            StoreBytes = ReadMibAsBytes(table, "store_mib", MaxStoreMib, defaults.StoreBytes),
            MostBundleBytes = (int)ReadMibAsBytes(table, "most_bundle_mib", MaxBundleMib, defaults.MostBundleBytes),
            SendAheadS = table.Number("send_ahead_s", least: 1e-6, most: 10, defaultSendAheadS),
            SendsStatusReports = table.Flag("status_reports", absent: false),
            Neighbours = neighbours.ToDictionary(pair => pair.Key, pair => pair.Value.Settings),
            OtherNeighbours = null,
            StandingLinks = StandingLinkConfig.Read(table, node, neighbours.Keys),
            NodesWithoutFragments = table.Has("no_fragments") ? NodeList.Read(table, "no_fragments") : [],
            Entropy = inLockstep ? [] : RandomNumberGenerator.GetBytes(EntropyBytes),
            Groups = Keyed(table.Sections("groups", "node", "members"), "node", NodeOf, MembersOf),
            Names = Keyed(table.Sections("names", "name", "node"), "name", NameOf, NodeOf),
        };
    }

    private static long ReadMibAsBytes(TomlSection table, string key, long maxMib, long absentBytes)
    {
        long mib = table.Whole(key, least: 1, maxMib, absentBytes / NodeSettings.BytesPerMib);
        return mib * NodeSettings.BytesPerMib;
    }

    private static string ReadStoreFolder(TomlSection table, string stateFolder)
    {
        if (!table.Has("store_dir"))
            return Path.Combine(stateFolder, StateFolderNames.Bundles);

        string folder = ConfigValues.ReadFolder(table, "store_dir");
        if (folder == stateFolder)
            throw table.Error("store_dir", "store_dir is the same as state_dir, expected a folder of its own");
        return folder;
    }

    private static long NodeOf(TomlSection table) => ConfigValues.ReadNode(table, "node");

    private static long[] MembersOf(TomlSection group) => NodeList.Read(group, "members");

    private static string NameOf(TomlSection table) =>
        table.Parsed("name", ParseName, "the NAME of dtn://NAME/, such as \"ground\"");

    private static string? ParseName(string text)
    {
        var endpoint = Endpoint.Parse($"dtn://{text}/");
        return endpoint?.NodeName == text ? text : null;
    }

    /// <summary>Reads tables that must each have another value of one key.</summary>
    private static Dictionary<TKey, TValue> Keyed<TKey, TValue>(
        TomlSection[] tables,
        string keyName,
        Func<TomlSection, TKey> readKey,
        Func<TomlSection, TValue> readValue
    )
        where TKey : notnull
    {
        Dictionary<TKey, TValue> values = [];
        foreach (var table in tables)
        {
            var key = readKey(table);
            var value = readValue(table);
            if (values.ContainsKey(key))
                throw table.Error(keyName, $"{keyName} {key} is given twice");
            values[key] = value;
        }

        return values;
    }
}

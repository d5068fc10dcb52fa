using Fsw.BundleAgent.Formats;
using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

internal enum FedAgent
{
    Ion,
    Hdtn,
}

/// <summary>A [[feeds]] table. docs/dtn.md lists its keys.</summary>
/// <param name="Command">ionadmin, or what makes HDTN load its plan.</param>
/// <param name="Folder">Where the command runs.</param>
internal sealed record FeedConfig(
    FedAgent Agent,
    string[] Command,
    string Folder,
    double TimeoutS,
    long[] KeptNodes,
    string PlanFile,
    TimeBase TimeBase
)
{
    private const int MostFeeds = 8;

    public static FeedConfig[] ReadAll(TomlSection file) =>
        file.Sections("feeds", "agent", "command", "dir", "timeout_s", "keep_nodes", "plan_file", "unix_times")
            is { Length: <= MostFeeds } tables
            ? [.. tables.Select(Read)]
            : throw file.Error("feeds", $"more than {MostFeeds} [[feeds]] tables");

    private static FeedConfig Read(TomlSection table)
    {
        var agent = table.Choice<FedAgent>("agent");
        bool isIon = agent == FedAgent.Ion;
        string[] othersKeys = isIon ? ["plan_file", "unix_times"] : ["keep_nodes"];
        if (Array.Find(othersKeys, table.Has) is { } stray)
            throw table.Error(stray, $"{stray} is only for {(isIon ? "HDTN" : "ION")}");
        string[] command = isIon && !table.Has("command") ? ["ionadmin"] : table.Texts("command");
        if (command[0] == "")
            throw table.Error("command", "command starts with an empty text, expected a program");
        return new(
            agent,
            command,
            Path.GetFullPath(table.Path("dir", ".")),
            table.Number("timeout_s", 0.1, 600, 30),
            table.Has("keep_nodes") ? BundleConfig.Nodes(table, "keep_nodes") : [],
            isIon ? "" : table.Path("plan_file"),
            table.Flag("unix_times", false) ? TimeBase.Unix : TimeBase.Relative
        );
    }
}

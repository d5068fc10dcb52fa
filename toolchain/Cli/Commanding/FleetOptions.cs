using System.CommandLine;
using Fsw.Ground.Fleets;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>The options that take a daemon's address and key from a fleet file.</summary>
internal sealed class FleetOptions
{
    private const string EveryNode = "all";

    private readonly Option<string[]> _nodes = new("--node")
    {
        Description = $"A node of the fleet, by name or number, or \"{EveryNode}\". It may be given several times",
        HelpName = "name",
    };

    public Option<string> File { get; } =
        new("--fleet") { Description = "A fleet file (TOML), in place of --to and --key", HelpName = "file" };

    public IEnumerable<Symbol> All => [File, _nodes];

    /// <summary>Null unless --fleet is given.</summary>
    public Fleet? Read(ParseResult given)
    {
        if (given.GetValue(File) is { } path)
            return Fleet.Read(path);
        if (given.GetValue(_nodes) is [_, ..])
            throw new UsageException("--node needs --fleet");
        return null;
    }

    /// <summary>The nodes that --node names, which may be none.</summary>
    public FleetNode[] Chosen(ParseResult given, Fleet fleet)
    {
        // A node that is called "all" is still just that node.
        IEnumerable<FleetNode> Meant(string text) =>
            text.Equals(EveryNode, StringComparison.OrdinalIgnoreCase) && fleet.Names.IdNamed(text) is null
                ? fleet.Nodes
                : [fleet.Find(text)];

        return [.. (given.GetValue(_nodes) ?? []).SelectMany(Meant).Distinct()];
    }
}

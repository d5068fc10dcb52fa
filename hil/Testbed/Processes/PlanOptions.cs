using System.CommandLine;
using Fsw.UserInput;

namespace Fsw.Testbed.Processes;

/// <summary>The options by which a scenario is given a user's own plan to fly.</summary>
internal sealed class PlanOptions(string planDescription)
{
    private readonly Option<string> _plan = new("--plan") { Description = planDescription, HelpName = "file" };
    private readonly Option<string> _network = new("--network") { Description = "Its network file", HelpName = "file" };

    public IEnumerable<Symbol> All => [_plan, _network];

    /// <summary>The paths of the two files, or null if neither is given.</summary>
    public (string Plan, string Network)? Paths(ParseResult given)
    {
        string? plan = given.GetValue(_plan);
        string? network = given.GetValue(_network);
        if (plan is null && network is null)
            return null;
        if (plan is null || network is null)
            throw new UsageException("--plan and --network go together");
        return (plan, network);
    }
}

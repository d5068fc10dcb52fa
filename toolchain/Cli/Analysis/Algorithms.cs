using System.CommandLine;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Matching;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

/// <summary>The schedulers by name, with the options that tune them.</summary>
internal sealed class Algorithms
{
    public const string Onboard = "onboard";

    public static readonly string[] Names = [Onboard, "greedy", "greedy-zrk", "fcp"];

    private readonly Option<int> _slotS = CommandLine.Number("--slot-s", "The length of a slot, for the paper's algorithms", 1, 86400, TimeExtendedGraph.DefaultSlotS);

    public IEnumerable<Symbol> All => [_slotS];

    public Schedule Run(ParseResult given, string name, ContactPlan contacts, Plan plan)
    {
        if (name == Onboard) return PackedFile.Solve(plan);
        var graph = new TimeExtendedGraph(new(plan), given.GetValue(_slotS));
        Console.Error.WriteLine($"fsw: {graph.SizeAgainst(contacts.Contacts)}");
        return name switch
        {
            "greedy" => MatchingScheduler.Greedy(graph),
            "greedy-zrk" => MatchingScheduler.GreedyZrk(graph),
            _ => MatchingScheduler.Fcp(graph),
        };
    }
}

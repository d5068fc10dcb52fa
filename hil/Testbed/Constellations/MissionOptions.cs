using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

/// <summary>What a constellation flies: the case study, a pass list, or a network's orbits.</summary>
internal sealed class MissionOptions
{
    private readonly Option<string> _network = new("--network")
    {
        Description = "A network file to fly, in place of the case study. It needs --start or --plan",
        HelpName = "file",
    };
    private readonly Option<Instant?> _start = CommandLine.Time(
        "--start",
        "When the plan starts, in UTC. Without --plan, the windows come from the network's sites and orbits"
    );
    private readonly Option<string> _plan = new("--plan")
    {
        Description = "The network's contact plan",
        HelpName = "file",
    };
    private readonly Option<int> _sources = CommandLine.Number(
        "--sources",
        "Orbiters at Mars in the case study, with a relay for every eight",
        least: 1,
        most: 200,
        byDefault: 16
    );
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "How long the plan is, or the most of --plan to fly",
        least: 0.1,
        most: PlanLimits.HorizonS / (double)Units.SecondsPerHour,
        byDefault: 24.0
    );

    public IEnumerable<Symbol> All => [_network, _start, _hours, _plan, _sources];

    public static void Tell(string note) => Console.Error.WriteLine($"testbed: {note}");

    public (Plan Plan, NodeNames Names) Build(ParseResult given)
    {
        int durationS = (int)(Units.SecondsPerHour * given.GetValue(_hours));
        string? planPath = given.GetValue(_plan);
        var start = given.GetValue(_start);
        if (given.GetValue(_network) is not { } networkPath)
        {
            if (planPath is not null)
                throw new UsageException("--plan and --network go together");
            var study = new ScenarioOptions { Sources = given.GetValue(_sources), DurationS = durationS };
            var scenario = new Scenario(study with { Epoch = start ?? study.Epoch });
            return (scenario.Inputs().Build(), NodeNames.None);
        }

        if (given.GetResult(_sources) is { Implicit: false })
            throw new UsageException("--sources shapes the case study, and does not go with --plan or --network");
        if (planPath is null && start is null)
            throw new UsageException("--network needs --start, to find the windows from its orbits, or else --plan");

        var network = NetworkReader.Read(networkPath);
        var settings = new PlanSettings { Nodes = network.Names.Any() ? [.. network.Names] : null, Epoch = start };
        var contacts = planPath is null
            ? FindWindows(network, start!.Value, durationS)
            : ContactPlan.Read(planPath, settings);
        var plan = new PlanInputs(contacts.Until(durationS), network) { Note = Tell }.Build();

        // It gets the search that the terminals really fly, and a start if the files give none.
        plan = plan with { CoversField = true, Epoch = plan.Epoch ?? new ScenarioOptions().Epoch };
        return (plan, network.NodeNames.With(contacts));
    }

    private static ContactPlan FindWindows(Network network, Instant start, int durationS)
    {
        var (text, notes) = WindowList.Write(network, start, start.PlusSeconds(durationS), WindowFormat.Plan);
        foreach (string note in notes)
            Tell(note);
        return ContactPlan.Parse(text, $"the windows of {network.Path}");
    }
}

using System.CommandLine;
using Fsw.Ground.Fleets;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Cli.Inputs;

/// <summary>The options that say which plan a new one follows, and how that one has really gone.</summary>
internal sealed class AfterOptions
{
    private const string FleetExtension = ".toml";

    private readonly Option<string> _after = new("--after")
    {
        Description = "The packed plan that this one follows. Its links and buffers carry over",
        HelpName = "packed",
    };
    private readonly Option<string> _fleet = new("--fleet")
    {
        Description = "A fleet file. The plan follows the nodes' own, or --after, with their repairs and real stores",
        HelpName = "file",
    };

    // The nodes are asked once, however many plans are built.
    private FleetAsFlown? _flown;

    public IEnumerable<Symbol> All => [_after, _fleet];

    public PlanInputs AddTo(PlanInputs inputs, ParseResult given)
    {
        string? packedPath = given.GetValue(_after);
        string? fleetPath = given.GetValue(_fleet);
        if (fleetPath is null && packedPath?.EndsWith(FleetExtension, StringComparison.OrdinalIgnoreCase) == true)
            (packedPath, fleetPath) = (null, packedPath);

        var before = packedPath is null ? null : PackedFile.Read(packedPath);
        if (fleetPath is null)
            return before is null ? inputs : inputs with { Previous = Solve(before.Index) };

        _flown ??= Ask(Fleet.Read(fleetPath), before);
        var previous = inputs.Contacts.Epoch is null ? _flown.Schedule : _flown.Dated();
        return inputs with { Previous = previous, Stores = _flown.Stores };
    }

    private static FleetAsFlown Ask(Fleet fleet, PackedFile? before)
    {
        Commanding.FleetNotes.WarnOfWait(fleet.Nodes);
        return FleetAsFlown.Ask(fleet, before, Solve, note => Console.Error.WriteLine($"fsw: {note}"));
    }

    private static Schedule Solve(PlanIndex index) => Solving.WithProgress(index, "The plan before");
}

using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning.Fitting;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Windows;
using Fsw.Ground.Views;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Ground.Planning;

/// <summary>All that a plan is built from.</summary>
/// <param name="Ephemerides">They take the place of any orbits and sites that the network has.</param>
/// <param name="Previous">The schedule that the plan follows on from.</param>
public sealed record PlanInputs(
    ContactPlan Contacts,
    Network Network,
    EphemerisFile? Ephemerides = null,
    Schedule? Previous = null
)
{
    /// <summary>It is told what the operator should know of the orbits and of the network's dates.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>What nodes have really held under the previous schedule.</summary>
    public IReadOnlyList<StoreReading> Stores { get; init; } = [];

    public Plan Build()
    {
        if (Network.Dated is not null)
            return (this with { Network = Network.During(Period(), Note) }).Build();

        var plan = PlanBuilder.Build(ContactDirections.ByRoles(Contacts, Network), Network, Previous?.Plan);
        if (Network.Takes is not null)
            plan = Network.Takes.AddTo(plan, Period()?.Epoch);
        if (Previous is not null)
            plan = After(Previous, plan);
        if (Ephemerides is not null)
            plan = WithEphemerides(Ephemerides, plan);
        else if (Network.Sky is not null)
            plan = WithOrbits(Network.Sky, plan);
        return plan with { BudgetSteps = Network.BudgetSteps ?? LinkScheduler.DefaultBudgetSteps(plan) };
    }

    /// <summary>The node with its trajectory over a period.</summary>
    private static Node Place(Node node, EphemerisFile ephemerides, Instant start, int lengthS)
    {
        string subject = $"{ephemerides.Path}: node {node.Id}";
        if (!ephemerides.Trajectories.TryGetValue(node.Id, out var trajectory))
            throw new InvalidDataException($"{subject} has no ephemeris");
        if (trajectory.Planet.Name != node.Body)
        {
            throw new InvalidDataException(
                $"{subject} is at {trajectory.Planet.Name}, but the network file has it at {node.Body}"
            );
        }

        if (trajectory is StateTable table)
            trajectory = InputFile.Named(subject, () => StateThinning.For(table, start, start.PlusSeconds(lengthS)));
        var attitude = trajectory is GroundSite ? AttitudeLaw.Ground : node.Attitude;
        return node with { Trajectory = trajectory, Attitude = attitude };
    }

    /// <summary>Null for a plan with no start of its own, unless it starts where a dated one ends.</summary>
    private PlanPeriod? Period()
    {
        var previous = Previous?.Plan;
        if ((Contacts.Epoch ?? previous?.Epoch?.PlusSeconds(previous.HorizonS)) is not { } epoch)
            return null;
        return new(epoch, Contacts.Contacts.Max(contact => contact.EndS), previous?.Epoch);
    }

    private Plan After(Schedule previous, Plan plan)
    {
        bool hasEphemerides = Ephemerides is not null || Network.Sky is not null;
        if (previous.Plan.HasTrajectories != hasEphemerides)
        {
            throw new InvalidDataException(
                "only one of this plan and the one before it has ephemerides or orbits; give them to both or to neither"
            );
        }

        return RollingPlan.After(previous, plan, Network.FindNode, Stores);
    }

    private Instant EpochOf(Plan plan, string whatNeedsIt) =>
        plan.Epoch
        ?? throw new InvalidDataException(
            $"{Contacts.Path} has only relative times, and {whatNeedsIt} need its start: give --epoch"
        );

    private void NoteLoss(string loss) => Note($"{Contacts.Path}: {loss}");

    private Plan WithOrbits(NetworkSky sky, Plan plan)
    {
        long[] unplaced = [.. plan.Nodes.Select(node => node.Id).Except(sky.Nodes)];
        if (unplaced.Length > 0)
        {
            string others = unplaced.Length > 1 ? $" (nor have {unplaced.Length - 1} more)" : "";
            throw new InvalidDataException(
                $"{Network.Path}: node {unplaced[0]} has no site and no orbit{others}, and other nodes have; "
                    + "place all the plan's nodes or none, or give --ephemerides"
            );
        }

        var epoch = EpochOf(plan, $"the orbits of {Network.Path}");
        var start = Moment.FromUtc(epoch);
        var end = Moment.FromUtc(epoch.PlusSeconds(plan.HorizonS));
        var ids = plan.Nodes.Select(node => node.Id);
        foreach (string note in InputFile.Named(Network.Path, () => sky.Check(ids, start, end)))
            Note(note);

        var nodes = InputFile.Named(Network.Path, () => SkyFitter.Place(plan, sky, epoch, Note));
        var placed = plan with { CoversField = Network.Search != SearchTime.Paper, Nodes = nodes };
        placed = ClearWindows.Of(placed, new SkyViews(placed, sky).Of, NoteLoss);
        return placed with { Passes = PassFinder.Find(placed) };
    }

    private Plan WithEphemerides(EphemerisFile ephemerides, Plan plan)
    {
        var epoch = EpochOf(plan, "ephemerides");
        if (Network.Sky is not null)
            Note($"{ephemerides.Path} is used in place of the orbits and sites of {Network.Path}, and is less precise");

        Node[] nodes = [.. plan.Nodes.Select(node => Place(node, ephemerides, epoch, plan.HorizonS))];
        var placed = plan with { CoversField = Network.Search != SearchTime.Paper, Nodes = nodes };
        foreach (string note in ephemerides.NotesOn(placed, epoch))
            Note(note);
        placed = ClearWindows.Of(placed, new PlanetViews(placed).Of, NoteLoss);
        return placed with { Passes = PassFinder.Find(placed) };
    }
}

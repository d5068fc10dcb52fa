using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Ground.Views;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Ground.Planning;

/// <summary>All that a plan is built from.</summary>
/// <param name="Previous">The schedule that the plan follows on from.</param>
public sealed record PlanInputs(
    ContactPlan Contacts,
    Network Network,
    EphemerisFile? Ephemerides = null,
    Schedule? Previous = null
)
{
    /// <summary>It is told what the operator should know of the orbits.</summary>
    public Action<string> Note { get; init; } = _ => { };

    public Plan Build()
    {
        var plan = PlanBuilder.Build(Contacts, Network, Previous?.Plan);
        if (Network.Takes is not null)
            plan = Network.Takes.AddTo(plan, plan.Epoch ?? Previous?.Plan.Epoch?.PlusSeconds(Previous.Plan.HorizonS));
        if (Previous is not null)
            plan = After(Previous, plan);
        if (Ephemerides is not null)
            plan = WithEphemerides(Ephemerides, plan);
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

    private Plan After(Schedule previous, Plan plan)
    {
        bool hasEphemerides = Ephemerides is not null;
        if (previous.Plan.HasTrajectories != hasEphemerides)
        {
            throw new InvalidDataException(
                "only one of this plan and the one before it has ephemerides; give them to both or to neither"
            );
        }

        return RollingPlan.After(previous, plan, Network.FindNode);
    }

    private Plan WithEphemerides(EphemerisFile ephemerides, Plan plan)
    {
        if (plan.Epoch is not { } epoch)
        {
            throw new InvalidDataException(
                $"{Contacts.Path} has only relative times, and ephemerides need its start: give --epoch"
            );
        }

        Node[] nodes = [.. plan.Nodes.Select(node => Place(node, ephemerides, epoch, plan.HorizonS))];
        var placed = plan with { CoversField = Network.Search != SearchTime.Paper, Nodes = nodes };
        foreach (string note in ephemerides.NotesOn(placed, epoch))
            Note(note);
        placed = ClearWindows.Of(placed, new PlanetViews(placed).Of, loss => Note($"{Contacts.Path}: {loss}"));
        return placed with { Passes = PassFinder.Find(placed) };
    }
}

using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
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
    public Plan Build()
    {
        var plan = PlanBuilder.Build(Contacts, Network);
        if (Previous is not null)
        {
            if (Previous.Plan.HasTrajectories != Ephemerides is not null)
            {
                throw new InvalidDataException(
                    "only one of this plan and the one before it has ephemerides; give them to both or to neither"
                );
            }

            plan = RollingPlan.After(Previous, plan);
        }

        if (Ephemerides is null)
            return plan;
        if (plan.Epoch is null)
        {
            throw new InvalidDataException(
                $"{Contacts.Path} has only relative times, and ephemerides need its start: give --epoch"
            );
        }

        plan = plan with
        {
            CoversField = Network.Search != SearchTime.Paper,
            Nodes = [.. plan.Nodes.Select(node => Place(node, Ephemerides, plan))],
        };
        return plan with { Passes = PassFinder.Find(plan) };
    }

    private static Node Place(Node node, EphemerisFile ephemerides, Plan plan)
    {
        if (!ephemerides.Trajectories.TryGetValue(node.Id, out var trajectory))
            throw new InvalidDataException($"{ephemerides.Path}: node {node.Id} has no ephemeris");
        if (trajectory.Planet.Name != node.Body)
        {
            throw new InvalidDataException(
                $"{ephemerides.Path}: node {node.Id} is at {trajectory.Planet.Name}, but the network file has it at {node.Body}"
            );
        }

        if (trajectory is StateTable table)
        {
            trajectory = InputFile.Named($"{ephemerides.Path}: node {node.Id}", () =>
                StateThinning.For(table, plan.Epoch!.Value, plan.Epoch.Value.PlusSeconds(plan.HorizonS))
            );
        }

        return node with
        {
            Trajectory = trajectory,
            Attitude = trajectory is GroundSite ? AttitudeLaw.Ground : node.Attitude,
        };
    }
}

using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Scoring;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Plans;

/// <summary>
/// Takes plans through load, validation and activation. A step that is refused, with an <see cref="InvalidDataException"/>,
/// or that cannot be stored, with an <see cref="IOException"/>, leaves the plan in force as it was.
/// </summary>
internal sealed class PlanKeeper(StateStore store, NodeSettings settings, Action<Message> raise)
{
    public const int MostShortfallsReported = 32;

    // The plan in force, the one before it and the one after.
    private const int MostActivations = 3;

    private volatile PlanJob? _job;
    private uint _jobPlanId;
    private bool _toldValid;

    public PlanJob? Job => _job;

    /// <summary>Starts to load a plan or an update, in place of any other that is still loading.</summary>
    public void BeginLoad(byte[] file) =>
        Refusing(() =>
        {
            uint id = PlanUpdate.ResultIdOf(file);
            if (_job is not null && id == _jobPlanId)
                return;

            // A step that throws leaves the other load running, so that its verdict is still a true one.
            PlanJob? job = null;
            if (store.Plans.TryGetValue(id, out var known))
                Store(known);
            else
                job = new(file, PlanUpdate.IsUpdate(file) ? Find(PlanUpdate.IdsOf(file).Base).Packed : null, settings);
            (_job, _jobPlanId, _toldValid) = (job, id, false);
        });

    /// <summary>Reports how far the load has come, and says whether it has finished.</summary>
    public bool PollLoad()
    {
        if (_job is not { } job)
            return true;
        bool isDone = job.IsDone;
        if (!_toldValid && job.Validated is { Plan: var plan })
        {
            _toldValid = true;
            raise(Events.PlanValidated.With(_jobPlanId, plan.Nodes.Count, plan.Windows.Count));
        }

        if (!isDone)
            return false;
        _job = null;
        Refusing(() => Store(job.Result ?? throw new InvalidDataException(job.Refusal)));
        return true;
    }

    /// <param name="at">Null for as soon as the plan has begun.</param>
    public void Activate(uint planId, Instant? at, Instant now)
    {
        var plan = Find(planId).Schedule.Plan;
        var activations = store.State.Activations.ToList();
        var epoch = plan.Epoch ?? at ?? Instant.FromUnixSeconds(now.UnixSeconds);
        var wanted = new Activation(planId, epoch, Instant.Later(epoch, at ?? now));
        if (activations is [.., var last] && last.PlanId == planId)
        {
            // The same command again changes nothing. With a new time it moves an activation that has not yet begun.
            if (last == wanted || (at is null && last.From <= now))
                return;
            if (last.From > now)
                activations.RemoveAt(activations.Count - 1);
        }

        var end = epoch.PlusSeconds(plan.HorizonS);
        if (end <= Instant.Later(now, wanted.From))
            throw new InvalidDataException($"plan {planId:x8} ends at {end}, before {Instant.Later(now, wanted.From)}");
        Activation[] overtaken =
        [
            .. activations.Where(
                (other, place) => other.From > Instant.Later(now, wanted.From) && !IsSpent(activations, place, now)
            ),
        ];
        activations.Add(wanted);
        if (activations.Count > MostActivations)
            DropOneSpent(activations, now);
        store.Save(store.State with { Activations = activations });
        raise(Events.PlanActivated.With(planId, wanted.From));
        foreach (var other in overtaken)
            raise(Events.PlanOvertaken.With(other.PlanId, other.From));
    }

    public void RollBack(uint planId)
    {
        var state = store.State;
        if (state.Activations is not [.., var last] || last.PlanId != planId)
        {
            if (state.LoadedPlanId == planId && state.Activations.All(activation => activation.PlanId != planId))
                return;
            throw new InvalidDataException($"plan {planId:x8} is not the plan last activated");
        }

        if (state.Activations.Count == 1)
            throw new InvalidDataException($"there is no plan before {planId:x8} to roll back to");
        store.Save(state with { Activations = [.. state.Activations.SkipLast(1)], LoadedPlanId = planId });
        raise(Events.RolledBack.With(planId));
    }

    /// <summary>Whether one that was commanded later has taken over from an activation, or will before its time comes.</summary>
    private static bool IsSpent(List<Activation> activations, int at, Instant now) =>
        activations.Skip(at + 1).Any(later => later.From <= Instant.Later(activations[at].From, now));

    private static void DropOneSpent(List<Activation> activations, Instant now)
    {
        int spent = Enumerable.Range(0, activations.Count).FirstOrDefault(at => IsSpent(activations, at, now), -1);
        if (spent < 0)
        {
            throw new InvalidDataException(
                $"{MostActivations} plans are in force or waiting, which is the limit; activate this one after {activations[1].From}"
            );
        }

        activations.RemoveAt(spent);
    }

    private StoredPlan Find(uint planId) =>
        store.Plans.GetValueOrDefault(planId)
        ?? throw new InvalidDataException(
            $"plan {planId:x8} is not on board, which has {(store.Plans.Count == 0 ? "none" : string.Join(", ", store.Plans.Keys.Select(id => $"{id:x8}")))}"
        );

    private void Store(StoredPlan plan)
    {
        store.Load(plan);
        var score = new Score(plan.Schedule);
        raise(Events.PlanLoaded.With(plan.Id, plan.Schedule.Digest(), score.LinkCount, score.DeliveredTbit));
        foreach (var (constraint, node, achieved, wanted) in score.Shortfalls.Take(MostShortfallsReported))
            raise(Events.ConstraintMissed.With(node, constraint, achieved, wanted));
    }

    private void Refusing(Action step)
    {
        try
        {
            step();
        }
        catch (InvalidDataException error)
        {
            raise(Events.PlanRefused.With(error.Message));
            throw;
        }
    }
}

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
    public void BeginLoad(byte[] file) => Refusing(() =>
    {
        uint id = PlanUpdate.ResultIdOf(file);
        if (_job is not null && id == _jobPlanId) return;
        (_job, _jobPlanId, _toldValid) = (null, id, false);
        if (store.Plans.TryGetValue(id, out var known)) Store(known);
        else _job = new(file, PlanUpdate.IsUpdate(file) ? Find(PlanUpdate.IdsOf(file).Base).Packed : null, settings);
    });

    /// <summary>Reports how far the load has come, and says whether it has finished.</summary>
    public bool PollLoad()
    {
        if (_job is not { } job) return true;
        bool isDone = job.IsDone;
        if (!_toldValid && job.Validated is { Plan: var plan })
        {
            _toldValid = true;
            raise(Events.PlanValidated.With(_jobPlanId, plan.Nodes.Count, plan.Windows.Count));
        }

        if (!isDone) return false;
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
            if (last == wanted || (at is null && last.From <= now)) return;
            if (last.From > now) activations.Remove(last);
        }

        var end = epoch.PlusSeconds(plan.HorizonS);
        if (end <= Instant.Later(now, wanted.From)) throw new InvalidDataException($"plan {planId:x8} ends at {end}, before {Instant.Later(now, wanted.From)}");
        activations.Add(wanted);
        var inForce = activations.FindLast(activation => activation.From <= now);
        if (activations.Count > MostActivations) activations.Remove(activations.First(activation => activation != inForce));
        store.Save(store.State with { Activations = activations });
        raise(Events.PlanActivated.With(planId, wanted.From));
    }

    public void RollBack(uint planId)
    {
        var state = store.State;
        if (state.Activations is not [.., var last] || last.PlanId != planId)
        {
            if (state.LoadedPlanId == planId && state.Activations.All(activation => activation.PlanId != planId)) return;
            throw new InvalidDataException($"plan {planId:x8} is not the plan last activated");
        }

        if (state.Activations.Count == 1) throw new InvalidDataException($"there is no plan before {planId:x8} to roll back to");
        store.Save(state with { Activations = [.. state.Activations.SkipLast(1)], LoadedPlanId = planId });
        raise(Events.RolledBack.With(planId));
    }

    private StoredPlan Find(uint planId) => store.Plans.GetValueOrDefault(planId) ?? throw new InvalidDataException(
        $"plan {planId:x8} is not on board, which has {(store.Plans.Count == 0 ? "none" : string.Join(", ", store.Plans.Keys.Select(id => $"{id:x8}")))}");

    private void Store(StoredPlan plan)
    {
        store.Load(plan);
        var score = new Score(plan.Schedule);
        raise(Events.PlanLoaded.With(plan.Id, plan.Schedule.Digest(), score.LinkCount, score.DeliveredTbit));
        foreach (var (constraint, node, achieved, wanted) in score.Shortfalls.Take(MostShortfallsReported)) raise(Events.ConstraintMissed.With(node, constraint, achieved, wanted));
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

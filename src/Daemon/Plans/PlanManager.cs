using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Plans;

/// <summary>
/// Takes plans through load, validation, activation and roll back. A step that is refused, with an
/// <see cref="InvalidDataException"/>, or that cannot be stored, with an <see cref="IOException"/>, leaves the plan in
/// force as it was.
/// </summary>
internal sealed class PlanManager(StateStore store, NodeSettings settings, Action<Message> raise)
{
    public const int MaxShortfallsReported = 32;

    // The plan in force, the one before it and the one after.
    private const int MaxActivations = 3;

    private volatile PlanJob? _job;
    private uint _jobPlanId;
    private bool _hasReportedValid;

    public PlanJob? Job => _job;

    /// <summary>Starts to load a plan or an update, in place of any other that is still loading.</summary>
    public void BeginLoad(byte[] file)
    {
        try
        {
            uint planId = PlanUpdate.ResultIdOf(file);
            bool isLoadingAlready = _job is not null && planId == _jobPlanId;
            if (isLoadingAlready)
                return;

            // A step that throws leaves the other load running, so that its verdict is still a true one.
            PlanJob? job = null;
            if (store.Plans.TryGetValue(planId, out var onBoard))
                StoreAndReport(onBoard);
            else
                job = new PlanJob(file, BaseFileOf(file), settings);

            _job = job;
            _jobPlanId = planId;
            _hasReportedValid = false;
        }
        catch (InvalidDataException error)
        {
            raise(Events.PlanRefused.With(error.Message));
            throw;
        }
    }

    /// <summary>Reports how far the load has come, and says whether it has finished.</summary>
    public bool PollLoad()
    {
        if (_job is not { } job)
            return true;

        // Read first, so that a job which finishes meanwhile on its own thread is still reported as validated.
        bool isDone = job.IsDone;
        if (!_hasReportedValid && job.Validated is { } index)
        {
            _hasReportedValid = true;
            raise(Events.PlanValidated.With(_jobPlanId, index.Plan.Nodes.Count, index.Plan.Windows.Count));
        }

        if (!isDone)
            return false;

        _job = null;
        FinishLoad(job);
        return true;
    }

    /// <param name="at">Null for as soon as the plan has begun.</param>
    public void Activate(uint planId, Instant? at, Instant now)
    {
        var plan = Find(planId).Schedule.Plan;
        var epoch = plan.Epoch ?? at ?? Instant.FromUnixSeconds(now.UnixSeconds);
        var wanted = new Activation(planId, epoch, Instant.Later(epoch, at ?? now));
        List<Activation> activations = [.. store.State.Activations];
        if (store.State.LastActivation is { } last && last.PlanId == planId)
        {
            // The same command again changes nothing. With a new time it moves an activation that has not yet begun.
            bool hasBegun = last.From <= now;
            bool isRepeat = last == wanted || (at is null && hasBegun);
            if (isRepeat)
                return;
            if (!hasBegun)
                activations.RemoveAt(activations.Count - 1);
        }

        var takeover = Instant.Later(now, wanted.From);
        var end = epoch.PlusSeconds(plan.HorizonS);
        if (end <= takeover)
            throw new InvalidDataException($"plan {planId:x8} ends at {end}, before {takeover}");

        var overtaken = WaitingBeyond(activations, takeover, now);
        activations.Add(wanted);
        if (activations.Count > MaxActivations)
            DropOneSpent(activations, now);
        Invariant.Check(activations[^1] == wanted, "the activation just commanded was dropped to make room");

        store.Save(store.State with { Activations = activations });
        raise(Events.PlanActivated.With(planId, wanted.From));
        foreach (var other in overtaken)
            raise(Events.PlanOvertaken.With(other.PlanId, other.From));
    }

    public void RollBack(uint planId)
    {
        var state = store.State;
        if (state.LastActivation?.PlanId != planId)
        {
            // A roll back leaves its plan loaded and not activated, so this is the same command again.
            bool isActivated = state.Activations.Any(activation => activation.PlanId == planId);
            if (state.LoadedPlanId == planId && !isActivated)
                return;
            throw new InvalidDataException($"plan {planId:x8} is not the plan last activated");
        }

        if (state.Activations.Count == 1)
            throw new InvalidDataException($"there is no plan before {planId:x8} to roll back to");

        store.Save(state with { Activations = [.. state.Activations.SkipLast(1)], LoadedPlanId = planId });
        raise(Events.RolledBack.With(planId));
    }

    /// <summary>Whether a later command has taken over from an activation, or will before its time comes.</summary>
    private static bool IsSpent(List<Activation> activations, int place, Instant now)
    {
        var soonestInForce = Instant.Later(activations[place].From, now);
        return activations.Skip(place + 1).Any(later => later.From <= soonestInForce);
    }

    /// <summary>The activations that are still to come into force after a time.</summary>
    private static Activation[] WaitingBeyond(List<Activation> activations, Instant time, Instant now) =>
        [.. activations.Where((activation, place) => activation.From > time && !IsSpent(activations, place, now))];

    private static void DropOneSpent(List<Activation> activations, Instant now)
    {
        for (int place = 0; place < activations.Count; place++)
        {
            if (!IsSpent(activations, place, now))
                continue;
            activations.RemoveAt(place);
            return;
        }

        throw new InvalidDataException(
            $"{MaxActivations} plans are in force or waiting, which is the limit; "
                + $"activate this one after {activations[1].From}"
        );
    }

    /// <summary>The packed plan that an update applies to. Null if the file is a whole plan.</summary>
    private byte[]? BaseFileOf(byte[] file)
    {
        if (!PlanUpdate.IsUpdate(file))
            return null;

        uint baseId = PlanUpdate.IdsOf(file).Base;
        return Find(baseId).Packed;
    }

    private StoredPlan Find(uint planId)
    {
        if (store.Plans.TryGetValue(planId, out var plan))
            return plan;

        var ids = store.Plans.Keys.Select(id => $"{id:x8}");
        string onBoard = string.Join(", ", ids.DefaultIfEmpty("none"));
        throw new InvalidDataException($"plan {planId:x8} is not on board, which has {onBoard}");
    }

    private void FinishLoad(PlanJob job)
    {
        try
        {
            if (job.Result is not { } plan)
                throw new InvalidDataException(job.Refusal);
            StoreAndReport(plan);
        }
        catch (InvalidDataException error)
        {
            raise(Events.PlanRefused.With(error.Message));
            throw;
        }
    }

    private void StoreAndReport(StoredPlan plan)
    {
        store.Load(plan);
        if (!LinkScheduler.HasProfileOf(plan.Schedule.Plan))
            raise(Events.ProfileUnknown.With(plan.Id, plan.Schedule.Plan.SearchProfile));

        var score = new Score(plan.Schedule);
        raise(Events.PlanLoaded.With(plan.Id, plan.Schedule.Digest(), score.LinkCount, score.DeliveredTbit));
        foreach (var (constraint, node, achieved, wanted) in score.Shortfalls.Take(MaxShortfallsReported))
            raise(Events.ConstraintMissed.With(node, constraint, achieved, wanted));
    }
}

using System.Security.Cryptography;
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

    private const int MaxActivations = StateStore.MaxActivations;

    private readonly ActivationTimes _times = new(store, raise);
    private volatile PlanJob? _job;
    private uint _jobPlanId;
    private bool _hasReportedValid;

    // The SHA-256 of the file that is loading, and that of the last file which was found to give its plan.
    private byte[] _jobFileHash = [];
    private byte[] _checkedFileHash = [];

    public PlanJob? Job => _job;

    /// <summary>Starts to load a plan or an update, in place of any other that is still loading.</summary>
    public void BeginLoad(byte[] file)
    {
        try
        {
            uint planId = PlanUpdate.ResultIdOf(file);
            if (planId == FlightState.NoPlan)
                throw new InvalidDataException("its id is 0, which stands for no plan; pack it with another seed");

            // The id is only what the header claims, so a file is known by all its bytes.
            byte[] fileHash = SHA256.HashData(file);
            bool isLoadingAlready = _job is not null && fileHash.SequenceEqual(_jobFileHash);
            if (isLoadingAlready)
                return;

            // A step that throws leaves the other load running, so that its verdict is still a true one.
            PlanJob? job = null;
            var onBoard = store.Plans.GetValueOrDefault(planId);
            if (onBoard is not null && IsKnownToGive(onBoard, file, fileHash))
                StoreAndReport(onBoard);
            else
                job = new PlanJob(file, BaseFileOf(file), settings, onBoard);

            _job = job;
            _jobPlanId = planId;
            _jobFileHash = fileHash;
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

    /// <inheritdoc cref="ActivationTimes.FollowClock"/>
    public bool FollowClock(Instant now) => _times.FollowClock(now);

    /// <inheritdoc cref="ActivationTimes.FollowStep"/>
    public void FollowStep(double stepS) => _times.FollowStep(stepS);

    /// <param name="at">Null for as soon as the plan has begun.</param>
    public void Activate(uint planId, Instant? at, Instant now)
    {
        var plan = store.Find(planId).Schedule.Plan;
        var epoch = plan.Epoch ?? at ?? Instant.FromUnixSeconds(now.UnixSeconds);
        var wanted = new Activation(planId, epoch, Instant.Later(epoch, at ?? now)) { IsImmediate = at is null };
        List<Activation> activations = [.. store.State.Activations];
        if (store.State.LastActivation is { } last && last.PlanId == planId)
        {
            // The same command again changes nothing. With a new time it moves an activation that has not yet begun.
            bool hasBegun = last.From <= now;
            bool isRepeat = last == wanted || (at is null && hasBegun);
            if (isRepeat)
            {
                Reaffirm(last, wanted.IsImmediate);
                return;
            }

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
            MakeRoom(activations, now);
        Invariant.Check(activations[^1] == wanted, "the activation just commanded was dropped to make room");

        store.Save(store.State with { Activations = activations });
        _times.Remember(wanted);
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

    /// <summary>There can be several too many, once plans that could not be flown have come back.</summary>
    private static void MakeRoom(List<Activation> activations, Instant now)
    {
        int place = 0;
        while (activations.Count > MaxActivations && place < activations.Count)
        {
            if (IsSpent(activations, place, now))
                activations.RemoveAt(place);
            else
                place++;
        }

        if (activations.Count <= MaxActivations)
            return;
        throw new InvalidDataException(
            $"{MaxActivations} plans are in force or waiting, which is the limit; "
                + $"activate this one after {activations[^MaxActivations].From}"
        );
    }

    /// <summary>
    /// The last activation has been commanded again. It must stay in force if the clock turns out to be fast, and if
    /// a plan that was activated after it, and cannot be flown now, comes back.
    /// </summary>
    private void Reaffirm(Activation last, bool isImmediate)
    {
        bool becomesImmediate = isImmediate && !last.IsImmediate;
        if (!becomesImmediate && store.IsLastStored(last))
            return;

        var again = last with { IsImmediate = last.IsImmediate || isImmediate };
        store.Save(store.State with { Activations = [.. store.State.Activations.SkipLast(1), again] });
    }

    /// <summary>An update that is sent again needs no second check, for which its base may be gone.</summary>
    private bool IsKnownToGive(StoredPlan plan, byte[] file, byte[] fileHash) =>
        file.SequenceEqual(plan.Packed) || fileHash.SequenceEqual(_checkedFileHash);

    /// <summary>The packed plan that an update applies to. Null if the file is a whole plan.</summary>
    private byte[]? BaseFileOf(byte[] file)
    {
        if (!PlanUpdate.IsUpdate(file))
            return null;

        uint baseId = PlanUpdate.IdsOf(file).Base;
        return store.Find(baseId).Packed;
    }

    private void FinishLoad(PlanJob job)
    {
        try
        {
            if (job.Result is not { } plan)
                throw new InvalidDataException(job.Refusal);
            StoreAndReport(plan);
            _checkedFileHash = _jobFileHash;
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

using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Plans;

/// <summary>
/// Keeps a plan that was activated "now" in force when the clock changes. Its start was read from the board's clock,
/// and so was its epoch if the plan has none.
/// </summary>
internal sealed class ActivationTimes(StateStore store, Action<Message> raise)
{
    // A lesser step is a clock being trimmed, and not one that was wrong.
    private const double MinCorrectionS = 60;

    // The activations commanded since the start. Every step of the clock since then is known.
    private readonly HashSet<Activation> _ofThisRun = [];
    private Instant _lastNow;
    private bool _hasMoved;

    public void Remember(Activation commanded)
    {
        _ofThisRun.IntersectWith(store.State.Activations.Select(each => each.AsStored ?? each));
        _ofThisRun.Add(commanded);
    }

    /// <summary>
    /// While the clock is before an immediate activation, flies that from now. The stored times stay, since it may be
    /// this reading that is wrong. Says whether an activation has moved since the last call.
    /// </summary>
    public bool FollowClock(Instant now)
    {
        // In lockstep there is no time until the first frame.
        if (now == default)
            return false;

        bool hasLeapt = now.SecondsSince(_lastNow) >= MinCorrectionS;
        _lastNow = now;

        // A foreach would allocate an enumerator at every tick.
        var activations = store.State.Activations;
        for (int place = 0; place < activations.Count; place++)
            Follow(activations[place], now, hasLeapt);

        bool hasMoved = _hasMoved;
        _hasMoved = false;
        return hasMoved;
    }

    /// <summary>
    /// Moves each plan without an epoch that was activated "now" in this run along with the clock, so that it goes on
    /// from the second that it had reached.
    /// </summary>
    public void FollowStep(double stepS)
    {
        if (Math.Abs(stepS) < MinCorrectionS)
            return;

        // An epoch is a whole second.
        double shiftS = Math.Floor(stepS);
        Activation[] floating = [.. store.State.Activations.Where(IsFloating)];
        foreach (var activation in floating)
        {
            var epoch = activation.Epoch.PlusSeconds(shiftS);
            var shifted = activation with
            {
                Epoch = epoch,
                From = activation.From.PlusSeconds(shiftS),
                AsStored = null,
            };
            Move(activation, shifted);
            _ofThisRun.Add(shifted);
        }

        if (floating.Length > 0)
            store.SaveOrKeepInMemory(store.State);
    }

    private bool IsFloating(Activation activation) =>
        activation.IsImmediate
        && OwnEpochOf(activation) is null
        && _ofThisRun.Contains(activation.AsStored ?? activation);

    private Instant? OwnEpochOf(Activation activation) => store.Plans[activation.PlanId].Schedule.Plan.Epoch;

    private void Follow(Activation activation, Instant now, bool hasLeapt)
    {
        // The clock is back where it was, so it was the earlier reading that was wrong.
        if (hasLeapt && activation.AsStored is { } stored && stored.From <= now)
        {
            Move(activation, stored);
            return;
        }

        if (!activation.IsImmediate || activation.From <= now)
            return;

        var epoch = OwnEpochOf(activation)
            ?? Instant.Earlier(activation.Epoch, Instant.FromUnixSeconds(now.UnixSeconds));
        var from = Instant.Later(epoch, now);
        if (from >= activation.From)
            return;
        Move(activation, activation with { Epoch = epoch, From = from, AsStored = activation.AsStored ?? activation });
    }

    private void Move(Activation old, Activation moved)
    {
        store.Retime(old, moved);
        _hasMoved = true;
        raise(Events.PlanMoved.With(moved.PlanId, moved.From));
    }
}

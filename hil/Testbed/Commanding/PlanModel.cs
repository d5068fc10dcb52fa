using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <summary>The plans that the node must have: the one last reported as activated, and the one last loaded.</summary>
/// <remarks>An order that was cut short, or that the disk failed, may have taken effect or not.</remarks>
internal sealed class PlanModel(FaultyBoard board, CommandingTally tally)
{
    private const uint NoPlan = 0;

    private readonly HashSet<uint> _mayBeLatest = [NoPlan];
    private readonly HashSet<uint> _mayBeLoaded = [NoPlan];

    // Plans whose own files the disk has spoilt, until they are loaded again.
    private readonly HashSet<uint> _spoilt = [];

    // The plans that have been asked for since a load last ended.
    private readonly HashSet<uint> _loading = [];

    // As they last stood, for a roll back to return to.
    private uint[] _activated = [];

    public void SeeDelivery(Order order, List<Message> events, bool isCut)
    {
        bool isInDoubt = isCut || events.Exists(raised => raised.Type == Events.StorageFailed);
        if (order.Is(Commands.LoadPlan))
            _loading.Add(order.PlanId);
        else if (order.Is(Commands.ActivatePlan) && isInDoubt)
            _mayBeLatest.Add(order.PlanId);
        else if (order.Is(Commands.RollBack) && isInDoubt)
            AllowRollBack(order.PlanId);
    }

    public void Check(List<Message> events, bool isCut)
    {
        bool isInDoubt = isCut || events.Exists(raised => raised.Type == Events.StorageFailed);
        if (isInDoubt)
            _mayBeLoaded.UnionWith(_loading);
        foreach (var raised in events)
            See(raised);
        if (!isCut && board.CanSeeItsState)
            Compare();
    }

    private static void Settle(HashSet<uint> candidates, uint planId)
    {
        candidates.Clear();
        candidates.Add(planId);
    }

    private void See(Message raised)
    {
        if (raised.Type == Events.PlanActivated)
            SeeActivation((uint)raised.Whole("plan"));
        else if (raised.Type == Events.PlanLoaded)
            SeeLoad((uint)raised.Whole("plan"));
        else if (raised.Type == Events.RolledBack)
            SeeRollBack((uint)raised.Whole("plan"));
        else if (raised.Type == Events.FileCorrupt && raised.Show("file") == board.SpoiltFile)
            SeeSpoilt(raised.Show("file"));
    }

    private void SeeActivation(uint planId)
    {
        tally.Add(Tally.PlansActivated);
        Settle(_mayBeLatest, planId);
        var flight = board.Flight;
        if (flight.Itinerary.InForce(flight.Now)?.Activation.PlanId != planId)
            tally.Fail(Tally.FalseReports, $"plan {planId:x8} is reported activated, and is not in force");
    }

    private void SeeLoad(uint planId)
    {
        if (!_loading.Contains(planId))
            tally.Fail(Tally.FalseReports, $"plan {planId:x8} is reported loaded, and no whole file of it was sent");
        Settle(_mayBeLoaded, planId);

        // Its activations count again.
        bool wasSpoilt = _spoilt.Remove(planId);
        if (wasSpoilt)
            _mayBeLatest.Add(planId);
    }

    private void SeeRollBack(uint planId)
    {
        _mayBeLatest.Clear();
        _mayBeLoaded.Clear();
        AllowRollBack(planId);
    }

    private void AllowRollBack(uint planId)
    {
        _mayBeLatest.UnionWith(_activated);
        _mayBeLoaded.Add(planId);
    }

    private void SeeSpoilt(string file)
    {
        uint[] known = [.. _activated, .. _mayBeLatest, .. _mayBeLoaded];
        foreach (uint planId in known.Where(id => file == $"plan-{id:x8}"))
        {
            _spoilt.Add(planId);
            if (_mayBeLatest.Contains(planId))
                _mayBeLatest.UnionWith([NoPlan, .. _activated]);
            if (_mayBeLoaded.Contains(planId))
                _mayBeLoaded.Add(NoPlan);
        }
    }

    private void Compare()
    {
        var state = board.Flight.State;
        var legs = board.Flight.Itinerary.Legs;
        uint latest = legs.Count > 0 ? legs[^1].Activation.PlanId : NoPlan;
        if (!_mayBeLatest.Contains(latest))
            Lose(_mayBeLatest, latest, "activated");
        if (!_mayBeLoaded.Contains(state.LoadedPlanId))
            Lose(_mayBeLoaded, state.LoadedPlanId, "loaded");
        if (!_activated.SequenceEqual(legs.Select(leg => leg.Activation.PlanId)))
            _activated = [.. legs.Select(leg => leg.Activation.PlanId)];
    }

    private void Lose(HashSet<uint> expected, uint found, string what)
    {
        string names = string.Join(" or ", expected.Select(id => $"{id:x8}"));
        tally.Fail(Tally.PlansLost, $"the plan last {what} is {found:x8}, expected {names}");
        Settle(expected, found);
    }
}

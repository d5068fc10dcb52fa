using System.Runtime.CompilerServices;
using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Flow;

/// <summary>
/// Where the data of the working schedule goes: what is sent, held, stranded and delivered. Sources have endless data,
/// and it reaches the ground directly or through one relay. A change is booked on trial, and then kept or undone.
/// </summary>
/// <remarks>A node is among the changed ones exactly while its account is marked, and none is between trials.</remarks>
internal sealed class FlowModel
{
    private readonly BufferSweep _sweep;
    private readonly Account[] _accounts;
    private readonly Account[] _committed;
    private readonly int[] _changed;
    private int _changedCount;

    // All that has left the sources, and what the relays held at the start.
    private double _sentMbit;

    public FlowModel(PlanIndex index, Timelines timelines, ChangeLimits limits, WorkMeter work)
    {
        _sweep = new(index, timelines, limits, work);
        _accounts = new Account[index.Nodes.Length];
        _changed = new int[index.Nodes.Length];
        for (int node = 0; node < _accounts.Length; node++)
        {
            if (index.Nodes[node].Role != NodeRole.Relay)
                continue;

            _accounts[node].IsRelay = true;
            _sentMbit += index.Nodes[node].HeldTbit * Plan.MbitPerTbit;
            Sweep(node);
        }

        _committed = [.. _accounts];
    }

    /// <summary>The sources and relays that the change on trial has touched.</summary>
    public ReadOnlySpan<int> ChangedNodes => _changed.AsSpan(0, _changedCount);

    /// <summary>How much more the sources send with the change on trial.</summary>
    public double SentGainMbit { get; private set; }

    /// <summary>Data that overflows a relay does not count.</summary>
    public double DeliveredMbit
    {
        get
        {
            double deliveredMbit = _sentMbit;
            for (int node = 0; node < _accounts.Length; node++)
                deliveredMbit -= UndeliveredMbit(node);
            return deliveredMbit;
        }
    }

    public double SendingS(int source) => _accounts[source].SendingS;

    /// <summary>A source's sending time as it was before the change on trial.</summary>
    public double CommittedSendingS(int source) => _committed[source].SendingS;

    /// <summary>What a relay still holds when the plan ends.</summary>
    public double StrandedMbit(int relay) => _accounts[relay].StrandedMbit;

    /// <summary>What reaches a relay while its buffer is full.</summary>
    public double OverflowMbit(int relay) => _accounts[relay].OverflowMbit;

    /// <summary>What reaches a relay and never the ground.</summary>
    public double UndeliveredMbit(int relay) => StrandedMbit(relay) + OverflowMbit(relay);

    /// <summary>When a relay first overflows, on its own clock. It takes a sweep.</summary>
    public double FindFullAtS(int relay) => _sweep.Run(relay).FullAtS;

    /// <summary>
    /// Puts a link's new state in place of its old one. A relay's figures follow only when it is swept.
    /// </summary>
    public void Rebook(in LinkSlot before, in LinkSlot now)
    {
        Book(before, sign: -1);
        Book(now, sign: 1);
    }

    /// <summary>Brings what a relay strands and overflows up to date. Other nodes need no sweep.</summary>
    public void Sweep(int node)
    {
        ref var account = ref _accounts[node];
        if (!account.IsRelay)
            return;

        var buffer = _sweep.Run(node);
        account.StrandedMbit = buffer.HeldMbit;
        account.OverflowMbit = buffer.OverflowMbit;
    }

    public void EndTrial(bool keep)
    {
        foreach (int node in ChangedNodes)
        {
            if (keep)
            {
                Invariant.Check(_accounts[node].IsChanged, "a node is listed twice among those changed");
                _accounts[node].IsChanged = false;
                _committed[node] = _accounts[node];
            }
            else
            {
                _accounts[node] = _committed[node];
            }
        }

        if (keep)
            _sentMbit += SentGainMbit;
        SentGainMbit = 0;
        _changedCount = 0;
    }

    private void Book(in LinkSlot slot, int sign)
    {
        if (slot.Hop == Hop.None)
            return;
        if (slot.Hop == Hop.SourceToRelay)
            MarkChanged(slot.RxNode);
        if (slot.IsCarried)
        {
            BookCarried(slot, sign);
            return;
        }

        MarkChanged(slot.TxNode);
        if (slot.Hop == Hop.Downlink)
            return;
        _accounts[slot.TxNode].SendingS += sign * slot.EffectiveS;
        SentGainMbit += sign * slot.EffectiveS * slot.RateMbps;
    }

    // Light that is on its way to a relay when the plan starts still arrives.
    private void BookCarried(in LinkSlot slot, int sign)
    {
        if (slot.Hop != Hop.SourceToRelay)
            return;

        double inFlightFromS = Math.Max(slot.DataStartS, -slot.ShiftS);
        double inFlightS = Math.Max(0, slot.EndS - inFlightFromS);
        SentGainMbit += sign * inFlightS * slot.RateMbps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkChanged(int node)
    {
        ref var account = ref _accounts[node];
        if (account.IsChanged)
            return;

        account.IsChanged = true;
        _changed[_changedCount] = node;
        _changedCount++;
    }

    private struct Account
    {
        public double SendingS;
        public double StrandedMbit;
        public double OverflowMbit;
        public bool IsRelay;
        public bool IsChanged;
    }
}

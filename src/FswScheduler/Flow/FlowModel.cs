using System.Runtime.CompilerServices;
using Fsw.Astro;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Flow;

/// <summary>
/// Where the data of the working schedule goes, by the rules of the plan's model. A change is booked on trial, and then
/// kept or undone.
/// </summary>
/// <remarks>A node is among the changed ones exactly while its account is marked, and none is between trials.</remarks>
internal abstract class FlowModel(int nodes)
{
    private readonly Account[] _accounts = new Account[nodes];
    private readonly Account[] _committed = new Account[nodes];
    private readonly int[] _changed = new int[nodes];
    private int _changedCount;
    private double _gainedMbit;

    /// <summary>The sources and relays that the change on trial has touched.</summary>
    public ReadOnlySpan<int> ChangedNodes => _changed.AsSpan(0, _changedCount);

    /// <summary>What the change on trial gains, before any data is counted as stranded.</summary>
    public double GainMbit { get; protected set; }

    /// <summary>What the model makes of the schedule. Data that overflows a relay does not count.</summary>
    public virtual double ValueMbit => _gainedMbit;

    public double SendingS(int source) => _accounts[source].SendingS;

    /// <summary>A source's sending time as it was before the change on trial.</summary>
    public double CommittedSendingS(int source) => _committed[source].SendingS;

    /// <summary>What has been counted as gained, but is still in a relay when the plan ends.</summary>
    public double StrandedMbit(int relay) => _accounts[relay].StrandedMbit;

    /// <summary>What reaches a relay while its buffer is full.</summary>
    public double OverflowMbit(int relay) => _accounts[relay].OverflowMbit;

    public double UndeliveredMbit(int relay) => StrandedMbit(relay) + OverflowMbit(relay);

    /// <summary>When a relay first overflows, on its own clock. It takes a sweep.</summary>
    public abstract double FindFullAtS(int relay);

    /// <summary>
    /// Puts a link's new state in place of its old one. A relay's figures follow only when it is swept.
    /// </summary>
    public abstract void Rebook(in LinkSlot before, in LinkSlot now);

    /// <summary>
    /// Follows what has been booked through the network. It fails if the change breaks a rule of the model, and may
    /// fail early if it cannot gain so much.
    /// </summary>
    public virtual bool Follow(double minGainMbit) => true;

    /// <summary>Brings what a relay strands and overflows up to date. Other nodes need no sweep.</summary>
    public abstract void Sweep(int node);

    public virtual void EndTrial(bool keep)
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
            _gainedMbit += GainMbit;
        GainMbit = 0;
        _changedCount = 0;
    }

    /// <summary>Opens a node's account for writing, as part of the change on trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ref Account Touch(int node)
    {
        ref var account = ref _accounts[node];
        if (account.IsChanged)
            return ref account;

        account.IsChanged = true;
        _changed[_changedCount] = node;
        _changedCount++;
        return ref account;
    }

    protected struct Account
    {
        public double SendingS;
        public double StrandedMbit;
        public double OverflowMbit;
        public bool IsChanged;
    }
}

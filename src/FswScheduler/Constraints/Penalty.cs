using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>What a constraint holds against a whole schedule, at its final price.</summary>
/// <param name="Severity">
/// 0 if it is met. Of two schedules, the one with the lower sum is better whatever it delivers.
/// </param>
/// <param name="ChargeS">The part of the charge that is counted in a source's sending time.</param>
/// <param name="ChargeMbit">The part that is counted in data.</param>
internal readonly record struct Verdict(int Severity, double ChargeS, double ChargeMbit);

/// <summary>
/// A constraint within one search: what it charges at each node, how it steers the moves, and how it trims. It
/// overrides only what it has a part in, and allocates nothing once it is made.
/// </summary>
/// <param name="role">The nodes at which it charges.</param>
/// <param name="prices">Its price as the search cools, as a multiple of what the same time or data is worth.</param>
internal abstract class Penalty(NodeRole role, Curve prices)
{
    public NodeRole Role => role;

    public Curve Prices => prices;

    protected double Price { get; private set; } = prices.Last;

    /// <summary>Starts a stage of the search.</summary>
    public virtual void Reprice(double price) => Price = price;

    /// <summary>A charge that follows from a source's sending time alone, and so needs no sweep.</summary>
    public virtual double SendingChargeMbit(int node, double sendingS) => 0;

    /// <summary>Walks a node's links to measure its miss, as part of the change on trial.</summary>
    public virtual void Sweep(int node) { }

    /// <summary>The charge for what the node's last sweep found. It is never negative.</summary>
    public virtual double SweptChargeMbit(int node) => 0;

    /// <summary>Keeps what the trial's sweeps have found at some nodes, or goes back to what stood before.</summary>
    public virtual void EndTrial(ReadOnlySpan<int> nodes, bool keep) { }

    public abstract Verdict Judge();

    /// <summary>How much longer a source's link would have to be to meet the constraint, or null for no wish.</summary>
    public virtual double? WantedGrowthS(in LinkSlot link) => null;

    /// <summary>Whether another link would help a source.</summary>
    public virtual bool IsInNeed(int source) => false;

    /// <summary>Whether even a short link would help a source, if it came at the right time.</summary>
    public virtual bool WantsShortLink(int source) => false;

    /// <summary>The sending time that a source should gain. It is negative for one that could give some away.</summary>
    public virtual double OwedS(int source) => 0;

    /// <summary>For the greedy construction: the time within which every source should have its turn.</summary>
    public virtual double TurnPeriodS => double.PositiveInfinity;

    /// <summary>For the greedy construction: what counts against a source, as a fraction of idle time.</summary>
    public virtual double GreedyHandicap(int source, int typicalLinkS) => 0;

    /// <summary>At the end of a round, cuts links short to meet a limit, whatever that costs.</summary>
    public virtual void Enforce() { }

    /// <summary>As the last step of a round, cuts links short where the constraint is worth the cost.</summary>
    public virtual void Balance() { }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Demands;

/// <summary>What a node that wants a link may change, and how soon. Times are on each link's sender's clock.</summary>
/// <param name="FromS">When its first proposal can go out.</param>
/// <param name="AnswerS">How long two nodes may take to agree a change.</param>
public sealed record DemandScope(long Node, int FromS, Func<long, long, int> AnswerS)
{
    /// <summary>The other nodes that may have a part in a new link.</summary>
    public required IReadOnlySet<long> Partners { get; init; }

    /// <summary>Links that must stay, beside the plan's pins.</summary>
    public IReadOnlyList<Link> Kept { get; init; } = [];

    /// <summary>Links in these carry nothing, and no new one is made there.</summary>
    public IReadOnlyList<Outage> Outages { get; init; } = [];

    /// <summary>Times in which a terminal takes no new link.</summary>
    public IReadOnlyList<Outage> Refused { get; init; } = [];

    /// <summary>When both ends of a new link know of it.</summary>
    internal int AgreedS(long sender, long receiver) => ProposesFromS(sender) + AnswerS(sender, receiver);

    /// <summary>A link's sender proposes it, and unless that is this node it must first be asked to.</summary>
    internal int ProposesFromS(long sender) => sender == Node ? FromS : FromS + AnswerS(Node, sender);
}

using Fsw.Scheduler.Plans;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>One second of one window, in the exact solver's program.</summary>
/// <param name="Locked">For each two terminals, whether they have lock.</param>
internal sealed record Beam(Node Sender, Node Receiver, int TimeS, int ArrivalS, double RateMbps, Term[] Locked)
{
    /// <summary>The kind of bulk data. A burst's kind is its place in the plan.</summary>
    public const int Bulk = -1;

    /// <summary>What it carries, by kind.</summary>
    public Dictionary<int, Term> Mbit { get; } = [];

    public bool Delivers => Receiver.Role == NodeRole.Ground;

    public IEnumerable<Term> MbitOf(IEnumerable<int> kinds) => kinds.Where(Mbit.ContainsKey).Select(kind => Mbit[kind]);
}

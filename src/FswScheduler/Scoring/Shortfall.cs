namespace Fsw.Scheduler.Scoring;

/// <summary>A soft constraint that a schedule misses at one node.</summary>
/// <param name="Constraint">The constraint's key in the network file.</param>
public sealed record Shortfall(string Constraint, long Node, double Achieved, double Wanted)
{
    public override string ToString() => $"node {Node} misses {Constraint}: {Achieved:0.####}, wanted {Wanted:0.####}";
}

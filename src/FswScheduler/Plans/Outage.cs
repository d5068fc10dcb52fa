namespace Fsw.Scheduler.Plans;

/// <summary>A time, [start, end) on the node's own clock, in which it holds no link.</summary>
/// <param name="Terminal">The one terminal that is out, or null for all of the node's.</param>
public readonly record struct Outage(long Node, int? Terminal, int StartS, int EndS)
{
    public override string ToString()
    {
        string what = Terminal is null ? $"node {Node}" : $"terminal {Node}/{Terminal}";
        return $"outage of {what} [{StartS}, {EndS})";
    }
}

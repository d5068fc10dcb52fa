using Fsw.Scheduler.Plans;

namespace Fsw.Solvers;

/// <summary>The data that appears at a node in some time.</summary>
/// <param name="WaitedMbitS">How long it has waited by the end of that time, if none of it has left.</param>
internal readonly record struct Gain(double BulkMbit, double BurstsMbit, double WaitedMbitS);

/// <summary>A node's own data for the ground: what it produces, and its bursts.</summary>
internal sealed class Supply(Plan plan, Node node)
{
    private readonly IReadOnlyList<ProductionStep> _steps = node.Production ?? [];

    private readonly BurstPart[] _parts =
    [
        .. plan
            .Bursts.Where(burst => burst.To is null)
            .SelectMany(burst => burst.Parts)
            .Where(part => part.Node == node.Id),
    ];

    public Node Node => node;

    /// <summary>In [from, to), and before the plan's horizon.</summary>
    public Gain Within(int fromS, int toS)
    {
        toS = Math.Min(toS, plan.HorizonS);
        double bulkMbit = 0;
        double waitedMbitS = 0;
        for (int at = 0; at < _steps.Count && _steps[at].StartS < toS; at++)
        {
            int startS = Math.Max(fromS, _steps[at].StartS);
            int endS = at + 1 < _steps.Count ? Math.Min(toS, _steps[at + 1].StartS) : toS;
            double madeMbit = Math.Max(0, endS - startS) * _steps[at].RateMbps;
            bulkMbit += madeMbit;
            waitedMbitS += madeMbit * (toS - ((startS + endS) / 2.0));
        }

        double burstsMbit = 0;
        foreach (var part in _parts.Where(part => fromS <= part.AtS && part.AtS < toS))
        {
            burstsMbit += part.Gbit * Burst.MbitPerGbit;
            waitedMbitS += part.Gbit * Burst.MbitPerGbit * (toS - part.AtS);
        }

        return new(bulkMbit, burstsMbit, waitedMbitS);
    }
}

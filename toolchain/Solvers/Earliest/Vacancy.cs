using Fsw.Scheduler.Plans;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Earliest;

/// <summary>A time, [start, end) on the sender's clock, in which two terminals are free for each other.</summary>
/// <param name="LockS">When a link from its start is estimated to have its lock.</param>
internal sealed record Vacancy(PlanIndex Index, Window[] Run, Opening Opening, int StartS, int EndS, double LockS)
{
    /// <summary>How long a sender that cannot use it yet waits before it looks again.</summary>
    public int PatienceS => (int)Math.Clamp(Math.Ceiling(Opening.AcquisitionS), 1, PlanLimits.HorizonS);

    /// <summary>The earliest end of a link that carries data and is long enough.</summary>
    public double MinEndS => Math.Max(Math.Floor(LockS) + 1, StartS + Index.Plan.MinLinkS);

    /// <summary>The window in which it starts.</summary>
    public Window Window => Run.First(window => StartS < window.EndS);

    public double CapacityMbit(double untilS) =>
        Run.Sum(window =>
            Math.Max(0, Math.Min(untilS, window.EndS) - Math.Max(LockS, window.StartS)) * Index.ExpectedMbps(window)
        );

    /// <summary>The first second by which a link has sent so much, or else the vacancy's end.</summary>
    public int EndAfter(double mbit)
    {
        foreach (var window in Run.Where(window => window.EndS > LockS))
        {
            double fromS = Math.Max(LockS, window.StartS);
            double rateMbps = Index.ExpectedMbps(window);
            double sentS = fromS + (mbit / rateMbps);
            if (sentS <= window.EndS)
                return (int)Math.Clamp(Math.Ceiling(sentS), MinEndS, EndS);
            mbit -= (window.EndS - fromS) * rateMbps;
        }

        return EndS;
    }
}

using Fsw.Astro;

namespace Fsw.Ground.Sky.Windows;

/// <summary>
/// A plan counts seconds of UTC from a whole one, and leaves out leap seconds. A search counts true seconds from the
/// start of its period.
/// </summary>
internal sealed class PlanClock(Instant start, Instant end)
{
    public Instant Epoch { get; } = Instant.FromUnixSeconds(start.UnixSeconds);

    public Moment Start { get; } = Moment.FromUtc(start);

    public Moment End { get; } = Moment.FromUtc(end);

    public Moment MomentOf(double planS) => Moment.FromUtc(Epoch.PlusSeconds(planS));

    public double ToSearchS(double planS) => MomentOf(planS) - Start;

    public double ToPlanS(double searchS) => (Start + searchS).ToUtc().SecondsSince(Epoch);
}

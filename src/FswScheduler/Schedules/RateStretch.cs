namespace Fsw.Scheduler.Schedules;

/// <summary>A time, on the sender's clock, in which a link has lock and keeps one rate and one confidence.</summary>
public readonly record struct RateStretch(double StartS, double EndS, double RateMbps, double Confidence)
{
    public double ExpectedMbps => Confidence * RateMbps;

    public double ExpectedMbit => (EndS - StartS) * ExpectedMbps;
}

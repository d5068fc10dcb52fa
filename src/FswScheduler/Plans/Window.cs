using Fsw.Astro;

namespace Fsw.Scheduler.Plans;

/// <summary>A time, [start, end) on the sender's clock, in which one node can send to another.</summary>
/// <param name="RangeS">The one-way light time, to the nearest second.</param>
/// <param name="LineOfSight">The unit vector from sender to receiver, or zero where it is unknown.</param>
public readonly record struct Window(long Tx, long Rx, int StartS, int EndS, int RangeS, Vector3D LineOfSight)
{
    /// <summary>Its own rate, which the rates of its nodes can only lower. Only the traffic model heeds it.</summary>
    public double RateMbps { get; init; } = double.PositiveInfinity;

    /// <summary>The part of its data that is expected to get through. Only the traffic model heeds it.</summary>
    public double Confidence { get; init; } = 1;

    /// <summary>
    /// Puts windows in a plan's order, by sender, receiver and time. Where two of one pair overlap, the earlier
    /// keeps the shared time.
    /// </summary>
    public static Window[] Arrange(IEnumerable<Window> windows)
    {
        List<Window> arranged = [];
        foreach (var window in windows.OrderBy(w => (w.Tx, w.Rx, w.StartS, w.EndS)))
        {
            bool samePair = arranged.Count > 0 && (arranged[^1].Tx, arranged[^1].Rx) == (window.Tx, window.Rx);
            int startS = samePair ? Math.Max(window.StartS, arranged[^1].EndS) : window.StartS;
            if (startS < window.EndS)
                arranged.Add(window with { StartS = startS });
        }

        return [.. arranged];
    }

    public override string ToString() => $"window {Tx} -> {Rx} [{StartS}, {EndS})";
}

using Fsw.Astro;
using Fsw.Ground;

namespace Fsw.Testbed.DtnScenarios;

/// <summary>Jumps from one event to the next. Events at one time run in the order in which they were set.</summary>
internal sealed class VirtualClock(Instant start)
{
    private readonly PriorityQueue<Action, (long Microseconds, long Order)> _events = new();
    private long _order;

    public Instant Now { get; private set; } = start;

    public void At(Instant time, Action action)
    {
        Invariant.Check(time >= Now, "an event is set in the past");
        _events.Enqueue(action, (time.UnixMicroseconds, _order));
        _order++;
    }

    public void RunUntil(Instant end)
    {
        var began = Now;
        while (_events.TryPeek(out _, out var next) && next.Microseconds <= end.UnixMicroseconds)
        {
            Now = new(next.Microseconds);
            ProgressBar.Report(Now.SecondsSince(began) / end.SecondsSince(began));
            var action = _events.Dequeue();
            action();
        }

        Now = Instant.Later(Now, end);
    }
}

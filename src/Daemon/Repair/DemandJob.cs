using Fsw.Scheduler.Demands;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Repair;

/// <summary>
/// For the scheduler's thread: finds the first demand that the schedule would miss and a change would meet.
/// </summary>
/// <param name="demands">In the order in which they are sent, each with the volume of all that go before it.</param>
internal sealed class DemandJob(Schedule view, Demand[] demands, DemandScope scope, int nowS) : ISlicedJob
{
    // To find a few paths, or to price one, takes about as long as this many of the scheduler's steps.
    private const int StepsPerPricing = 5000;

    private DemandSearch? _search;
    private int _next;
    private volatile bool _isDone;

    public bool IsDone => _isDone;

    /// <summary>Once it is done: the demands that would be missed, each with its change or null.</summary>
    public List<(Demand Demand, DemandChanges? Changes)> Missed { get; } = [];

    public void RunSlice(long steps)
    {
        try
        {
            for (long left = steps; left > 0 && !_isDone; left -= StepsPerPricing)
                Step();
        }
        catch (InvalidDataException)
        {
            // So many outages have cut the schedule up that it passes a limit. It is flown as it stands.
            Missed.Add((demands[_next], null));
            _isDone = true;
        }
    }

    private void Step()
    {
        _search ??= new(view, demands[_next], scope, nowS);
        _search.Step();
        if (!_search.IsDone)
            return;

        var found = _search.Best;
        if (!_search.IsMetAlready)
            Missed.Add((demands[_next], found));
        _search = null;
        _next++;
        _isDone = found is not null || _next == demands.Length;
    }
}

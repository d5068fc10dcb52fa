using Fsw.Astro;

namespace Fsw.Hal.Pat;

/// <summary>
/// A place in a terminal's orders. It moves only forward, so that a step does not read the tasks that are over.
/// </summary>
internal sealed class TaskCursor
{
    private int _next;

    /// <summary>The orders that it is reading, if any.</summary>
    public PointingOrders? Orders { get; private set; }

    public void StartOver(PointingOrders? orders)
    {
        Orders = orders;
        _next = 0;
    }

    /// <summary>Gives the task that the terminal should be flying or slewing to, or null if it should rest.</summary>
    public PointingTask? AdvanceTo(Instant now)
    {
        if (Orders is not { } orders)
            return null;
        var task = SkipEnded(orders.Tasks, now);
        if (task is null || orders.Parks)
            return null;
        bool isTooEarly = task.Start.SecondsSince(now) > orders.Mount.Gimbal.LongestSlewS;
        return isTooEarly ? null : task;
    }

    private PointingTask? SkipEnded(IReadOnlyList<PointingTask> tasks, Instant now)
    {
        while (_next < tasks.Count)
        {
            var task = tasks[_next];
            if (task.End > now)
                return task;
            _next++;
        }

        return null;
    }
}

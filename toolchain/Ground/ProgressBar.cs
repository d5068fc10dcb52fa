using System.Diagnostics;

namespace Fsw.Ground;

/// <summary>
/// A bar on standard error, which shows only on a terminal and is gone when the work is done. Of several that are open,
/// the newest shows. Any thread may move it.
/// </summary>
public sealed class ProgressBar(string label) : IDisposable
{
    private const int Cells = 30;

    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private string _stage = label;

    // Null while the work has not said how far it is.
    private int? _percent;

    private bool _takesReports;

    /// <summary>A bar that shows at once. It counts the seconds, and follows <see cref="Report"/>.</summary>
    public static ProgressBar Start(string label)
    {
        var bar = new ProgressBar(label) { _takesReports = true };
        ProgressLine.OfTerminal?.Show(bar);
        return bar;
    }

    /// <summary>Does some work under a bar that <see cref="Start"/> makes.</summary>
    public static T While<T>(string label, Func<T> work)
    {
        using var bar = Start(label);
        return work();
    }

    /// <summary>
    /// How work that knows of no command tells its progress. It shows only if the command has started a bar for it.
    /// </summary>
    /// <param name="done">From 0 to 1.</param>
    /// <param name="stage">What to show in place of the bar's label.</param>
    public static void Report(double done, string? stage = null)
    {
        if (ProgressLine.Newest is { _takesReports: true } bar)
            bar.Move(done, stage ?? bar._stage);
    }

    /// <summary>The items of a list, each reported as it is reached.</summary>
    public static IEnumerable<T> Through<T>(IReadOnlyCollection<T> items, string? stage = null)
    {
        int done = 0;
        foreach (var item in items)
        {
            Report((double)done / items.Count, stage);
            yield return item;
            done++;
        }
    }

    /// <summary>The same work, which any thread may do, and which reports how many of its calls have ended.</summary>
    public static Func<T, TResult> Counting<T, TResult>(int calls, Func<T, TResult> work, string? stage = null)
    {
        int ended = 0;
        Report(0, stage);
        return item =>
        {
            var result = work(item);
            Report((double)Interlocked.Increment(ref ended) / calls, stage);
            return result;
        };
    }

    /// <param name="done">From 0 to 1.</param>
    public void Show(double done) => Move(done, _stage);

    /// <summary>Takes it off the terminal. It comes back if it is shown again.</summary>
    public void Dispose()
    {
        ProgressLine.OfTerminal?.Remove(this);
        _percent = null;
    }

    internal string Text()
    {
        var elapsed = Stopwatch.GetElapsedTime(_startedAt);
        string time = $"{(int)elapsed.TotalMinutes}:{elapsed.Seconds:00}";
        if (_percent is not { } percent)
            return $"{_stage} ... {time}";

        string cells = new string('#', percent * Cells / 100).PadRight(Cells);
        return $"{_stage} [{cells}] {percent, 3}% {time}";
    }

    private void Move(double done, string stage)
    {
        int percent = (int)(100 * Math.Clamp(done, 0, 1));
        if (percent == _percent && stage == _stage)
            return;
        _percent = percent;
        _stage = stage;
        ProgressLine.OfTerminal?.Show(this);
    }
}

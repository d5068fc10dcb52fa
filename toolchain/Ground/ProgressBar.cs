namespace Fsw.Ground;

/// <summary>A bar on standard error, which shows only on a terminal and is gone when the work is done.</summary>
public sealed class ProgressBar(string label) : IDisposable
{
    private const int Cells = 30;
    private const string ClearLine = "\r\e[K";

    private int _shownPercent = -1;

    /// <param name="done">From 0 to 1.</param>
    public void Show(double done)
    {
        int percent = (int)(100 * Math.Clamp(done, 0, 1)),
            filled = percent * Cells / 100;
        if (Console.IsErrorRedirected || percent == _shownPercent)
            return;
        _shownPercent = percent;
        Console.Error.Write($"{ClearLine}{label} [{new string('#', filled).PadRight(Cells)}] {percent, 3}%");
    }

    public void Dispose()
    {
        if (_shownPercent >= 0)
            Console.Error.Write(ClearLine);
        _shownPercent = -1;
    }
}

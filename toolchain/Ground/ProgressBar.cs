namespace Fsw.Ground;

/// <summary>A bar on standard error, which shows only on a terminal and is gone when the work is done.</summary>
public sealed class ProgressBar(string label) : IDisposable
{
    private const int Cells = 30;
    private const string ClearLine = "\r\e[K";

    // Null while no bar shows.
    private int? _shownPercent;

    /// <param name="done">From 0 to 1.</param>
    public void Show(double done)
    {
        int percent = (int)(100 * Math.Clamp(done, 0, 1));
        if (Console.IsErrorRedirected || percent == _shownPercent)
            return;
        _shownPercent = percent;

        int filledCells = percent * Cells / 100;
        string bar = new string('#', filledCells).PadRight(Cells);
        Console.Error.Write($"{ClearLine}{label} [{bar}] {percent, 3}%");
    }

    public void Dispose()
    {
        if (_shownPercent is not null)
            Console.Error.Write(ClearLine);
        _shownPercent = null;
    }
}

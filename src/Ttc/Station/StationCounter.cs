namespace Fsw.Ttc.Station;

/// <summary>
/// A station's counter: its time in microseconds, which rises from one run of the program to the next with no file to
/// keep, plus a lead where the board has seen a higher one.
/// </summary>
/// <param name="leapS">How far another station's counter moves on while this one learns of it and answers.</param>
internal sealed class StationCounter(IRadio radio, double leapS)
{
    // After so many tries a longer leap would not help, and would only put other stations further behind.
    private const int MaxLeaps = 8;

    private ulong _last;
    private ulong _lead;
    private int _leaps;

    private ulong Clock => (ulong)Math.Max(0, radio.Now.UnixMicroseconds);

    /// <exception cref="InvalidDataException">The counters have run out.</exception>
    public ulong Next()
    {
        var next = UInt128.Max((UInt128)_last + 1, (UInt128)Clock + _lead);
        if (next > ulong.MaxValue)
            throw new InvalidDataException($"{radio.Name} has no counter left; a later daemon mends that at its start");
        _last = (ulong)next;
        return _last;
    }

    /// <summary>Makes every later counter higher than the board's.</summary>
    public void CatchUpWith(ulong boardCounter)
    {
        if (boardCounter <= _last)
            return;

        // Being overtaken again means that another station is at work, whose counter will not wait.
        ulong leap = (ulong)(_leaps * leapS * TimeSpan.MicrosecondsPerSecond);
        _leaps = Math.Min(MaxLeaps, _leaps + 1);
        _last = boardCounter + Math.Min(leap, ulong.MaxValue - boardCounter);
        _lead = Math.Max(_lead, _last - Math.Min(_last, Clock));
    }
}

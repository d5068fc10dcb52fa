namespace Fsw.Scheduler.Scoring.Upward;

/// <summary>The sending of one part of a burst, whole, from one node to the next.</summary>
/// <param name="CompleteS">When all of it is at the receiver.</param>
internal sealed record UpwardHop(long Sender, long Receiver, IReadOnlyList<Booking> Bookings, double CompleteS)
{
    // What rounding may leave of a part that fits a stretch exactly.
    private const double CrumbPart = 1e-9;

    /// <summary>The hop that takes all free time from a moment on, or null if that is too little.</summary>
    /// <param name="channels">All from one node to another, in order of start.</param>
    public static UpwardHop? Over(IEnumerable<Channel> channels, double readyS, double mbit)
    {
        List<Booking> bookings = [];
        double leftMbit = mbit;
        double nowS = readyS;
        double completeS = readyS;
        foreach (var channel in channels)
        {
            foreach (var free in channel.Free)
            {
                if (free.EndS <= nowS)
                    continue;

                double startS = Math.Max(nowS, free.StartS);
                double finishS = startS + (leftMbit / free.ExpectedMbps);
                var taken = free with { StartS = startS, EndS = Math.Min(finishS, free.EndS) };
                bookings.Add(new(channel, taken));
                leftMbit -= taken.ExpectedMbit;
                nowS = taken.EndS;
                completeS = Math.Max(completeS, nowS + channel.DelayS);
                if (finishS <= free.EndS || leftMbit <= CrumbPart * mbit)
                    return new(channel.Sender, channel.Receiver, bookings, completeS);
            }
        }

        return null;
    }

    /// <summary>What it would have sent if every link ended at a cut, and when the last of that arrives.</summary>
    public (double Mbit, double ArrivalS) SentBefore(int cutS)
    {
        double mbit = 0;
        double arrivalS = 0;
        foreach (var (channel, time) in Bookings)
        {
            var sent = time with { EndS = Math.Min(time.EndS, cutS - channel.StopsEarlyS) };
            if (sent.StartS >= sent.EndS)
                continue;

            mbit += sent.ExpectedMbit;
            arrivalS = Math.Max(arrivalS, sent.EndS + channel.DelayS);
        }

        return (mbit, arrivalS);
    }
}

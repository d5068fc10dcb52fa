namespace Fsw.Solvers.Bounds.Staged;

/// <summary>
/// Part of a channel's time, [start, end) on the sender's clock, that has one rate and lies in one cell at each end.
/// </summary>
/// <param name="RateMbps">0 while no link can have its lock yet.</param>
/// <param name="SinceS">No link that is held in it started before this.</param>
/// <param name="ShiftS">How much later its data is booked at the receiver.</param>
internal sealed record Piece(Channel Channel, int StartS, int EndS, double RateMbps, int SinceS, int ShiftS)
{
    public int LengthS => EndS - StartS;

    /// <summary>How much later than it is booked the receiver's terminal may really be held.</summary>
    public int SpreadS => Channel.MaxShiftS - ShiftS;

    /// <summary>In time order.</summary>
    public static IEnumerable<Piece> AllOf(Channel channel, Lattice lattice, bool chargesAcquisition)
    {
        int shiftS = lattice.ShiftS(channel);
        int oldestRun = 0;
        foreach (var stretch in channel.Stretches)
        {
            int startS = stretch.StartS;
            while (startS < stretch.EndS)
            {
                while (channel.Runs[oldestRun][^1].EndS <= startS)
                    oldestRun++;
                int sinceS = channel.Runs[oldestRun][0].StartS;
                bool acquires = chargesAcquisition && !(sinceS == 0 && channel.MayStartLocked);
                int firstLockS = sinceS + (acquires ? (int)Math.Min(channel.AcquisitionS, stretch.EndS) : 0);
                bool canHaveLock = startS >= firstLockS;

                int senderCutS = lattice.NextCutS(channel.Sender, startS);
                int receiverCutS = lattice.NextCutS(channel.Receiver, startS + shiftS) - shiftS;
                int endS = Math.Min(Math.Min(senderCutS, receiverCutS), stretch.EndS);
                if (!canHaveLock)
                    endS = Math.Min(endS, firstLockS);

                yield return new(channel, startS, endS, canHaveLock ? stretch.RateMbps : 0, sinceS, shiftS);
                startS = endS;
            }
        }
    }
}

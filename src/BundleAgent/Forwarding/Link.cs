using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>The way to one neighbour, as a convergence layer sees it: whether it is open, what its rate allows now, and what is next to go.</summary>
internal sealed class Link(long neighbour, NeighbourSettings settings, Custody custody, double sendAheadS)
{
    private const double BackOffS = 1;

    private Instant _now;
    private Instant _end;
    private double _aheadS;
    private double _backOffS;
    private bool _meetsAgain;

    public long Neighbour => neighbour;

    public NeighbourSettings Settings => settings;

    /// <summary>0 while no contact toward the neighbour is open.</summary>
    public double BytesPerS { get; private set; }

    public bool IsOpen => BytesPerS > 0;

    /// <summary>Whether reports and acknowledgements can be sent.</summary>
    public bool CarriesControl { get; private set; }

    /// <summary>Whether the node's next chance to send anything is to this neighbour, so that unfinished sessions do well to wait.</summary>
    public bool IsNextToOpen { get; private set; }

    public double RangeS { get; private set; }

    /// <summary>The clock of LTP's timers. It stands while no answer can come and a later contact may bring one.</summary>
    public double TimerS { get; private set; }

    public bool TimersRun => CarriesControl || !_meetsAgain;

    public double AnswerDueS => TimerS + _aheadS + (2 * RangeS) + settings.TimerMarginS;

    /// <summary>What the open contact can still carry.</summary>
    public double RoomBytes => IsOpen ? (_end.SecondsSince(_now) - _aheadS) * BytesPerS : 0;

    public bool MaySend => IsOpen && _aheadS < sendAheadS;

    /// <summary>How long until the rate or a refusal no longer holds it back, or infinity if neither does.</summary>
    public double HeldForS =>
        !IsOpen ? double.PositiveInfinity
        : _aheadS >= sendAheadS ? _aheadS - (sendAheadS * 0.9)
        : _backOffS > 0 ? _backOffS
        : double.PositiveInfinity;

    /// <summary>Whether a bundle may run past the contact's end, because the next contact will finish it.</summary>
    private bool Resumes { get; set; }

    public void Advance(Instant now)
    {
        // A clock that steps back holds nothing up.
        double elapsedS = _now == default ? 0 : Math.Max(0, now.SecondsSince(_now));
        (_now, _aheadS, _backOffS) = (now, Math.Max(0, _aheadS - elapsedS), Math.Max(0, _backOffS - elapsedS));
        if (TimersRun)
            TimerS += elapsedS;
    }

    public void Follow(ContactTable table)
    {
        (BytesPerS, _end) = settings.StandingRateBitsPerS is { } rate
            ? (rate / 8, Instant.FromUnixSeconds(Instant.LastUnixSecond))
            : (0, _now);
        (CarriesControl, _meetsAgain) = (IsOpen || settings.ReturnPath == ReturnPath.Radio, false);
        Contact? next = null;
        bool isDue = false;
        double? rangeS = null;
        for (int at = 0; at < table.Own.Count; at++)
        {
            var contact = table.Own[at];
            bool sends = contact.From == table.Node;
            if (sends && contact.Start > _now)
                next ??= contact;
            if (contact.PartnerOf(table.Node) != neighbour)
                continue;
            rangeS = Math.Max(rangeS ?? 0, contact.RangeS);
            _meetsAgain |= contact.EndAt(table.Node) > _now;
            isDue |= sends && contact.Start <= _now && _now < contact.End;
            if (!table.IsOpen(contact, _now))
                continue;
            CarriesControl = true;
            if (sends)
                (BytesPerS, _end) = (BytesPerS + (contact.RateBitsPerS / 8), Instant.Later(_end, contact.End));
        }

        (RangeS, Resumes) = (rangeS ?? RangeS, next?.To == neighbour);
        IsNextToOpen = isDue || Resumes;
    }

    public void Spend(int bytes)
    {
        custody.Counts.SentBytes += bytes;
        if (IsOpen)
            _aheadS += bytes / BytesPerS;
    }

    /// <summary>The neighbour has no room.</summary>
    public void BackOff() => _backOffS = BackOffS;

    /// <summary>Takes the next bundle for the neighbour, and reads it.</summary>
    /// <param name="mostBytes">Null for any size that the link can finish.</param>
    public bool TryTake(RecordReader reader, double? mostBytes, out StoredBundle stored)
    {
        stored = default;
        double roomBytes = mostBytes ?? (Resumes ? double.PositiveInfinity : RoomBytes);
        while (
            _backOffS == 0
            && roomBytes > 0
            && custody.Router.TryTake(neighbour, roomBytes, _now.UnixMicroseconds / 1e6, out stored)
        )
        {
            if (stored.ExpiresMs <= custody.NowMs)
                custody.Release(stored, BundleStatus.Deleted);
            else if (reader.TryRead(stored))
                return true;
        }

        return false;
    }

    /// <summary>Writes the bundle that was last read as it goes on the wire.</summary>
    /// <param name="arrivesMs">When it will reach the neighbour.</param>
    public void Encode(RecordReader reader, BundleWriter writer, long arrivesMs, ByteBuffer into) =>
        writer.Forward(into, reader.Bundle, custody.NodeId, Math.Max(0, arrivesMs - reader.ArrivedMs));
}

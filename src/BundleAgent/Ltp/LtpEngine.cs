using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The Licklider Transmission Protocol, with every neighbour. An engine's ID is its node's number.</summary>
/// <param name="linkTo">Gives null for a node that is no neighbour.</param>
internal sealed class LtpEngine(LtpWorkspace shared, Func<long, Link?> linkTo) : IDisposable
{
    private readonly Dictionary<long, Peer> _peers = [];

    // The claims of the report that was last read.
    private readonly ByteRanges _claims = new();

    public void Add(Link link)
    {
        var key = link.Settings.IsLtpAuthenticated ? new Authenticator(link.Settings.LtpKey.Span) : null;
        var output = new SegmentOutput(link, key, shared);
        var controls = new ControlQueue(link, output, shared);
        var sender = new LtpSender(link, output, controls, shared);
        var receiver = new LtpReceiver(link, output, controls, shared);
        _peers[link.Neighbour] = new(link, controls, sender, receiver) { Key = key };
    }

    /// <summary>Takes a datagram, which may hold several segments (RFC 5326 section 5).</summary>
    /// <param name="neighbour">0 if the channel does not tell.</param>
    public void Receive(long neighbour, ReadOnlySpan<byte> bytes)
    {
        do
        {
            Segment segment;
            try
            {
                segment = Segment.Read(bytes, _claims);
            }
            catch (InvalidDataException)
            {
                shared.Processor.Counts.Malformed++;
                return;
            }

            Admit(segment, bytes, neighbour);
            bytes = bytes[segment.Bytes..];
        } while (!bytes.IsEmpty);
    }

    /// <summary>Sends what is due, and says in how many seconds more may be.</summary>
    public double Transmit(SegmentHandler send)
    {
        double waitS = double.PositiveInfinity;
        foreach (var (link, controls, sender, receiver) in _peers.Values)
        {
            receiver.Transmit(send);

            // Acknowledgements go first, so that the neighbour closes old sessions before new ones come.
            controls.Transmit(send);
            sender.Transmit(send);
            controls.Transmit(send);
            if (!link.TimersRun)
                continue;
            double sessionTimerS = Math.Min(sender.NextTimerS, receiver.NextTimerS);
            double nextTimerS = Math.Min(controls.NextTimerS, sessionTimerS);
            waitS = Math.Min(waitS, nextTimerS - link.TimerS);
        }

        return waitS;
    }

    public void Dispose()
    {
        foreach (var peer in _peers.Values)
            peer.Key?.Dispose();
        shared.Dispose();
    }

    private void Admit(in Segment segment, ReadOnlySpan<byte> bytes, long neighbour)
    {
        // A segment names its session's sender, which must be this engine exactly when the segment is for a sender.
        bool namesThisEngine = segment.Engine == shared.Engine;
        if (segment.IsForSender != namesThisEngine)
            return;
        if (!segment.IsForSender && neighbour != 0 && neighbour != segment.Engine)
        {
            shared.Processor.Intake.RaiseRefusal(neighbour, "an LTP segment from its address names another engine");
            return;
        }

        var peer = SourceOf(segment, neighbour);
        if (peer is null)
        {
            if (segment.IsData)
                shared.Processor.Intake.RaiseRefusal(segment.Engine, "it is not an LTP neighbour");
            return;
        }

        bool isAuthentic = peer.Key is null || peer.Key.Verify(bytes, segment.CodeAt);
        if (isAuthentic)
            Dispatch(segment, peer);
        else
            shared.Processor.Intake.RaiseRefusal(peer.Link.Neighbour, "an LTP segment is not signed with its key");
    }

    private void Dispatch(in Segment segment, Peer peer)
    {
        peer.Link.Hear();
        switch (segment.Type)
        {
            case SegmentType.Report:
                peer.Sender.OnReport(segment, _claims);
                break;
            case SegmentType.CancelFromReceiver:
                peer.Sender.OnCancel(segment);
                break;
            case SegmentType.ReportAck:
                peer.Receiver.OnReportAck(segment);
                break;
            case SegmentType.CancelFromSender:
                peer.Receiver.OnCancel(segment);
                break;
            case SegmentType.CancelAckToSender or SegmentType.CancelAckToReceiver:
                peer.Controls.EndCancel(segment.Engine, segment.Session);
                break;
            default:
                peer.Receiver.OnData(segment);
                break;
        }
    }

    private Peer? SourceOf(in Segment segment, long neighbour)
    {
        if (!segment.IsForSender)
            return PeerOf(segment.Engine);
        if (neighbour != 0)
            return PeerOf(neighbour);
        return OwnerOf(segment.Session);
    }

    private Peer? PeerOf(long neighbour)
    {
        // Asking for the link adds the peer, if it is new and uses LTP.
        var link = linkTo(neighbour);
        return link is null ? null : _peers.GetValueOrDefault(neighbour);
    }

    /// <summary>Some agents send from another port than they listen on, so only the session tells who it is.</summary>
    private Peer? OwnerOf(ulong session)
    {
        foreach (var peer in _peers.Values)
        {
            if (peer.Sender.Owns(session))
                return peer;
        }

        foreach (var peer in _peers.Values)
        {
            if (_peers.Count == 1 || peer.Sender.HasClosed(session))
                return peer;
        }

        return null;
    }

    private sealed record Peer(Link Link, ControlQueue Controls, LtpSender Sender, LtpReceiver Receiver)
    {
        public Authenticator? Key { get; init; }
    }
}

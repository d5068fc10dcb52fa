using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The Licklider Transmission Protocol, with every neighbour. An engine's ID is its node's number.</summary>
/// <param name="linkTo">Gives null for a node that is no neighbour.</param>
internal sealed class LtpEngine(LtpWorkspace shared, Func<long, Link?> linkTo)
{
    private readonly Dictionary<long, Peer> _peers = [];
    private readonly ByteRanges _claims = new();

    public void Add(Link link)
    {
        var controls = new ControlQueue(link, shared);
        _peers[link.Neighbour] = new(link, controls, new(link, controls, shared), new(link, controls, shared));
    }

    /// <param name="neighbour">0 if the channel does not tell.</param>
    public void Receive(long neighbour, ReadOnlySpan<byte> bytes)
    {
        Segment segment;
        try
        {
            segment = Segment.Read(bytes, _claims);
        }
        catch (InvalidDataException)
        {
            shared.Custody.Counts.Malformed++;
            return;
        }

        bool isForSender =
            segment.Type is SegmentType.Report or SegmentType.CancelFromReceiver or SegmentType.CancelAckToSender;
        if (isForSender != (segment.Engine == shared.Engine))
            return;
        if (
            (
                !isForSender ? PeerOf(segment.Engine)
                : neighbour != 0 ? PeerOf(neighbour)
                : OwnerOf(segment.Session)
            )
            is not { } peer
        )
        {
            if (segment.IsData)
                shared.Custody.TellRefused(segment.Engine, "it is not an LTP neighbour");
            return;
        }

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

    /// <summary>Sends what is due, and says in how many seconds more may be.</summary>
    public double Transmit(SegmentHandler send)
    {
        double waitS = double.PositiveInfinity;
        foreach (var (link, controls, sender, receiver) in _peers.Values)
        {
            receiver.Transmit(send);
            sender.Transmit(send);
            controls.Transmit(send);
            if (link.TimersRun)
            {
                waitS = Math.Min(
                    waitS,
                    Math.Min(controls.NextTimerS, Math.Min(sender.NextTimerS, receiver.NextTimerS)) - link.TimerS
                );
            }
        }

        return waitS;
    }

    private Peer? PeerOf(long neighbour) => linkTo(neighbour) is null ? null : _peers.GetValueOrDefault(neighbour);

    private Peer? OwnerOf(ulong session)
    {
        foreach (var peer in _peers.Values)
        {
            if (peer.Sender.Owns(session))
                return peer;
        }

        return null;
    }

    private sealed record Peer(Link Link, ControlQueue Controls, LtpSender Sender, LtpReceiver Receiver);
}

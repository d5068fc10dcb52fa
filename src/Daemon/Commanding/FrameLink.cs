using Fsw.BundleAgent.Store;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Commanding;

/// <summary>
/// The node's end of the frame link. Any thread may call <see cref="Screen"/> and <see cref="IsOnlyLink"/>.
/// </summary>
internal sealed class FrameLink
{
    // Anyone can send bad frames, and must not fill the log with them.
    private const double RefusalEventPeriodS = 60;

    private readonly FrameLinkSettings _settings;
    private readonly FrameOutput _output;
    private readonly Action<Message> _raise;
    private readonly TcReceiver _receiver;

    // Written by the thread that screens.
    private bool _clcwIsDue;
    private long _refused;
    private volatile string _lastRefusal = "";

    private double _refusalEventAtS = double.NegativeInfinity;

    public FrameLink(FrameOutput output, IDisk disk, Action<Message> raise)
    {
        var settings = output.Settings;
        _settings = settings;
        _output = output;
        _raise = raise;
        Keys = new KeyTable(settings, new KeyFiles(disk, raise), raise);
        _receiver = new TcReceiver(settings.Frames, Keys.Find);

        foreach (string fault in settings.Faults)
            raise(LinkMessages.FrameLinkDegraded.With(fault));
        if (Keys.Working.Count == 0)
            raise(LinkMessages.FrameLinkDegraded.With("no key works"));
    }

    public KeyTable Keys { get; }

    public bool IsOnlyLink => _settings.IsOnlyLink && Keys.Working.Count > 0;

    /// <summary>Gives null for a frame that the node need not see.</summary>
    /// <param name="sender">Takes datagrams.</param>
    public GroundDatagram? Screen(ReadOnlySpan<byte> datagram, IReturnPath sender, UplinkScreen screen)
    {
        var frame = new FrameUplink(this);
        var packets = screen.Screen(datagram, frame);
        if (packets.Length == 0 || frame.Origin is not { } origin)
            return null;
        return new GroundDatagram(packets, _output.PathTo(sender, origin));
    }

    public void Tick(double monotonicS)
    {
        Keys.Tick(monotonicS);
        if (monotonicS >= _refusalEventAtS + RefusalEventPeriodS)
            ReportRefusals(monotonicS);
        Flush();
    }

    public void Flush()
    {
        bool clcwIsDue = Interlocked.Exchange(ref _clcwIsDue, false);
        _output.Flush(Keys, _receiver.Clcw, clcwIsDue);
    }

    public IEnumerable<Message> Status() =>
        Keys.Working.Select(key =>
            LinkMessages.Key.With(key.Spi, key.Service, key.Fingerprint, key == Keys.TelemetryKey)
        );

    private void ReportRefusals(double monotonicS)
    {
        long refused = Interlocked.Exchange(ref _refused, 0);
        if (refused == 0)
            return;
        _refusalEventAtS = monotonicS;
        _raise(LinkMessages.FrameRefused.With(refused, _lastRefusal));
    }

    private TcReception Receive(ReadOnlySpan<byte> datagram)
    {
        var reception = _receiver.Receive(datagram);
        if (reception.WantsClcw)
            Volatile.Write(ref _clcwIsDue, true);
        if (reception.Verdict is TcVerdict.Malformed or TcVerdict.Forged)
        {
            _lastRefusal = reception.Cause;
            Interlocked.Increment(ref _refused);
        }

        return reception;
    }

    /// <summary>Opens one frame for the gate, and keeps what its answers need.</summary>
    private sealed class FrameUplink(FrameLink link) : IUplinkSecurity
    {
        public FrameOrigin? Origin { get; private set; }

        public IReadOnlyList<AuthenticPacket>? Open(ReadOnlySpan<byte> datagram)
        {
            var reception = link.Receive(datagram);
            if (reception.Verdict == TcVerdict.Malformed)
                throw new InvalidDataException(reception.Cause);
            if (reception.Verdict == TcVerdict.Forged)
                return null;

            Origin = reception.Origin;
            return [.. reception.Packets.Select(Authentic)];
        }

        private AuthenticPacket Authentic(byte[] packet, int place) =>
            new(Origin!.Spi, Origin.Counter, packet) { Place = place };
    }
}

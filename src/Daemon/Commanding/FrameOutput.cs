using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Commanding;

/// <summary>Holds the packets that are to go down in frames until the next flush, so that they share frames.</summary>
internal sealed class FrameOutput(FrameLinkSettings settings)
{
    // An address that is forgotten starts again with new IVs and counts, which costs nothing.
    private const int MaxAddresses = 64;

    private readonly List<(FramePath Path, byte[] Packet)> _waiting = [];

    // The one last used comes last.
    private readonly OrderedDictionary<IReturnPath, TmSender> _senders = [];

    public FrameLinkSettings Settings => settings;

    /// <summary>The way to the telemetry address, or null if there is none.</summary>
    public IReturnPath? TelemetryPath => settings.Telemetry is { } address ? new FramePath(this, address, null) : null;

    /// <summary>The way back to a frame's sender. A stock ground system does not listen where it sends from.</summary>
    public IReturnPath PathTo(IReturnPath sender, FrameOrigin origin) =>
        new FramePath(this, origin.IsStock ? settings.Telemetry ?? sender : sender, origin);

    /// <param name="clcwIsDue">Whether the telemetry address must get a frame, even if there is no packet.</param>
    public void Flush(KeyTable keys, uint clcw, bool clcwIsDue)
    {
        foreach (var packets in _waiting.GroupBy(waiting => waiting.Path.Address))
        {
            var sender = SenderTo(packets.Key);
            foreach (var (path, packet) in packets)
            {
                // Nothing goes out under a key that has been retired.
                var key = path.Origin is { } origin ? keys.Find(origin.Spi) : keys.TelemetryKey;
                if (key is not null)
                    sender.Add(packet, key, path.Origin);
            }

            foreach (byte[] frame in sender.Flush(clcw))
                packets.Key.Send(frame);
        }

        _waiting.Clear();
        if (clcwIsDue && settings.Telemetry is { } address && keys.TelemetryKey is { } telemetryKey)
            address.Send(SenderTo(address).IdleFrame(telemetryKey, clcw));
    }

    private TmSender SenderTo(IReturnPath address)
    {
        if (!_senders.Remove(address, out var sender))
            sender = new TmSender(settings.Frames);
        _senders.Add(address, sender);
        if (_senders.Count > MaxAddresses)
            _senders.RemoveAt(0);
        return sender;
    }

    /// <param name="Origin">The frame that is being answered, or null for what nobody asked for.</param>
    private sealed record FramePath(FrameOutput Output, IReturnPath Address, FrameOrigin? Origin) : IReturnPath
    {
        public void Send(byte[] packet) => Output._waiting.Add((this, packet));

        public bool Equals(FramePath? other) => Address.Equals(other?.Address);

        public override int GetHashCode() => Address.GetHashCode();
    }
}

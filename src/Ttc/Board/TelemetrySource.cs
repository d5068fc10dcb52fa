using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>Makes the packets that go down, and keeps their counts.</summary>
public sealed class TelemetrySource
{
    private readonly Dictionary<(byte Service, byte Subtype), ushort> _messageCounts = [];
    private ushort _pusCount;
    private ushort _fileCount;

    public byte[] Packet(Message message, Instant time)
    {
        var (_, service, subtype, _, _) = message.Type;
        ushort count = _messageCounts.GetValueOrDefault((service, subtype));
        _messageCounts[(service, subtype)] = (ushort)(count + 1);
        return new Telemetry(Apids.Pus, _pusCount++, service, subtype, count, time, message.Encode()).Encode();
    }

    public byte[] Packet(Pdu pdu) =>
        PusFrame.WithCrc(
            new SpacePacket(false, false, Apids.Files, _fileCount++, [.. PduCodec.Encode(pdu), 0, 0]).Encode()
        );
}

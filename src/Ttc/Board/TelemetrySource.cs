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

    private static ReadOnlySpan<byte> BlankCrc => [0, 0];

    public byte[] Packet(Message message, Instant time)
    {
        byte service = message.Type.Service;
        byte subtype = message.Type.Subtype;
        ushort messageCount = _messageCounts.GetValueOrDefault((service, subtype));
        _messageCounts[(service, subtype)] = (ushort)(messageCount + 1);

        var packet = new Telemetry(Apids.Pus, _pusCount, service, subtype, messageCount, time, message.Encode());
        _pusCount++;
        return packet.Encode();
    }

    public byte[] Packet(Pdu pdu)
    {
        byte[] data = [.. PduCodec.Encode(pdu), .. BlankCrc];
        var packet = new SpacePacket(IsCommand: false, HasSecondaryHeader: false, Apids.Files, _fileCount, data);
        _fileCount++;
        return PusFrame.WithCrc(packet.Encode());
    }
}

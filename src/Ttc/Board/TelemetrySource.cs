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

    public byte[] Packet(Message message, Instant time) => Packet(message, time, destinationId: 0);

    /// <param name="destinationId">The source id of the command that it answers.</param>
    public byte[] Packet(Message message, Instant time, ushort destinationId)
    {
        byte service = message.Type.Service;
        byte subtype = message.Type.Subtype;
        ushort messageCount = _messageCounts.GetValueOrDefault((service, subtype));
        _messageCounts[(service, subtype)] = (ushort)(messageCount + 1);

        var packet = new Telemetry(Apids.Pus, _pusCount, service, subtype, messageCount, time, message.Encode())
        {
            DestinationId = destinationId,
        };
        _pusCount++;
        return packet.Encode();
    }

    public byte[] Packet(Pdu pdu)
    {
        byte[] data = PduCodec.Encode(pdu);
        var packet = new SpacePacket(IsCommand: false, HasSecondaryHeader: false, Apids.Files, _fileCount, data);
        _fileCount++;
        return PusFrame.EncodeChecked(packet);
    }
}

using System.Buffers.Binary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>The data of one TM frame, in clear: a slice of the stream of packets on its virtual channel.</summary>
/// <param name="FirstHeader">As in <see cref="TmFrame"/>.</param>
internal sealed record PacketZone(int FirstHeader, byte[] Data)
{
    public const int IdleApid = 0x7FF;

    private const int LengthOffset = 4;
    private const int MinPacketBytes = SpacePacket.HeaderBytes + 1;

    public static byte[] IdlePacket(byte[] data) =>
        new SpacePacket(IsCommand: false, HasSecondaryHeader: false, IdleApid, SequenceCount: 0, data).Encode();

    public static int ApidOf(ReadOnlySpan<byte> packet) => BinaryPrimitives.ReadUInt16BigEndian(packet) & IdleApid;

    /// <summary>Lays packets end to end, and fills the last zone with an idle packet.</summary>
    public static List<PacketZone> Pack(IEnumerable<byte[]> packets, int zoneBytes)
    {
        List<byte> stream = [];
        Dictionary<int, int> firstHeaders = [];
        void Append(byte[] packet)
        {
            firstHeaders.TryAdd(stream.Count / zoneBytes, stream.Count % zoneBytes);
            stream.AddRange(packet);
        }

        foreach (byte[] packet in packets)
            Append(packet);
        int spareBytes = (zoneBytes - (stream.Count % zoneBytes)) % zoneBytes;
        if (spareBytes > 0)
        {
            // Where no packet fits, the idle packet runs on to the end of one more frame.
            int idleBytes = spareBytes < MinPacketBytes ? spareBytes + zoneBytes : spareBytes;
            Append(IdlePacket(new byte[idleBytes - SpacePacket.HeaderBytes]));
        }

        List<PacketZone> zones = [];
        foreach (byte[] data in stream.Chunk(zoneBytes))
            zones.Add(new(firstHeaders.GetValueOrDefault(zones.Count, TmFrame.NoPacketStarts), data));
        return zones;
    }

    /// <summary>Takes the whole packets off the front of some bytes, and leaves the rest.</summary>
    public static List<byte[]> TakePackets(ref ReadOnlySpan<byte> bytes)
    {
        List<byte[]> packets = [];
        while (bytes.Length >= SpacePacket.HeaderBytes)
        {
            int packetBytes = MinPacketBytes + BinaryPrimitives.ReadUInt16BigEndian(bytes[LengthOffset..]);
            if (packetBytes > bytes.Length)
                break;
            packets.Add(bytes[..packetBytes].ToArray());
            bytes = bytes[packetBytes..];
        }

        return packets;
    }
}

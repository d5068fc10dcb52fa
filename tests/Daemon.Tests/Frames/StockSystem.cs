using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Daemon.Tests.Frames;

/// <summary>Frames as another ground system makes and reads them, with none of the product's frame code.</summary>
internal static class StockSystem
{
    public const int TmDataStart = 6 + 2 + 12;
    public const int TmTrailerBytes = 16 + 4 + 2;

    public static FrameSettings Settings { get; } =
        new()
        {
            SpacecraftId = 171,
            TcChannel = 2,
            TmFrameBytes = 256,
        };

    public static byte[] Packet(Message command, int sequenceCount) =>
        new Telecommand(
            Apids.Pus,
            sequenceCount,
            command.Type.Service,
            command.Type.Subtype,
            command.Encode()
        ).Encode();

    /// <summary>Of type BD, or with a sequence number of type AD.</summary>
    public static byte[] TcFrame(byte[] data, byte? sequence = null)
    {
        int length = 5 + data.Length + 2 - 1;
        byte flags = sequence is null ? (byte)0x20 : (byte)0;
        return WithCrc([flags, 171, (byte)((2 << 2) | (length >> 8)), (byte)length, sequence ?? 0, .. data, 0, 0]);
    }

    public static byte[] Encrypt(SecurityAssociation key, byte count, byte[] packets)
    {
        byte[] iv = [.. new byte[11], count];
        byte[] associated = [0, 0, 2 << 2, 0, 0, 0, (byte)key.Spi, .. new byte[12]];
        byte[] hidden = new byte[packets.Length];
        byte[] mac = new byte[16];
        using var gcm = new AesGcm(key.Key, mac.Length);
        gcm.Encrypt(iv, packets, hidden, mac, associated);
        return [0, (byte)key.Spi, .. iv, .. hidden, .. mac];
    }

    public static byte[] Decrypt(SecurityAssociation key, byte[] frame)
    {
        byte[] associated = [0, (byte)(frame[1] & 0x0E), 0, 0, 0, 0, 0, (byte)key.Spi, .. new byte[12]];
        byte[] data = frame[TmDataStart..^TmTrailerBytes];
        using var gcm = new AesGcm(key.Key, 16);
        gcm.Decrypt(frame.AsSpan(8, 12), data, frame.AsSpan(^TmTrailerBytes..^6), data, associated);
        return data;
    }

    /// <summary>The whole reports and events in the data of TM frames of which none is lost.</summary>
    public static List<Message> Messages(IEnumerable<byte[]> zones)
    {
        byte[] stream = [.. zones.SelectMany(zone => zone)];
        List<Message> messages = [];
        while (stream.Length >= SpacePacket.HeaderBytes)
        {
            int length = 7 + BinaryPrimitives.ReadUInt16BigEndian(stream.AsSpan(4));
            if (length > stream.Length)
                break;
            if (SpacePacket.Decode(stream.AsSpan(0, length)).Apid == Apids.Pus)
                messages.Add(GroundStation.Decode(stream.AsSpan(0, length)).Message);
            stream = stream[length..];
        }

        return messages;
    }

    public static byte[] WithCrc(byte[] frame)
    {
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(^2), Checksums.Crc16(frame.AsSpan(..^2)));
        return frame;
    }
}

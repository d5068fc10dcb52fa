using System.Buffers;
using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;

namespace Fsw.Hal.Bench;

/// <summary>
/// The bench protocol's frames: two sync bytes, a length byte, a MessagePack array, and the CRC-16 of all before it.
/// A reader finds its place again after noise, which a serial line needs.
/// </summary>
public static class BenchFrames
{
    public const int MostPayloadBytes = byte.MaxValue;
    private const int HeaderBytes = 3;
    private const int CrcBytes = 2;

    private static ReadOnlySpan<byte> Sync => [0xEB, 0x90];

    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        var frame = output.GetSpan(HeaderBytes + payload.Length + CrcBytes)[
            ..(HeaderBytes + payload.Length + CrcBytes)
        ];
        Sync.CopyTo(frame);
        frame[Sync.Length] = checked((byte)payload.Length);
        payload.CopyTo(frame[HeaderBytes..]);
        BinaryPrimitives.WriteUInt16BigEndian(frame[^CrcBytes..], Checksums.Crc16(frame[..^CrcBytes]));
        output.Advance(frame.Length);
    }

    /// <summary>Takes the next whole frame off the buffer, with any noise before it.</summary>
    public static bool TryRead(ref ReadOnlySequence<byte> buffer, out ReadOnlySequence<byte> payload)
    {
        Span<byte> frame = stackalloc byte[HeaderBytes + MostPayloadBytes + CrcBytes];
        for (; buffer.Length >= HeaderBytes; buffer = buffer.Slice(1))
        {
            buffer.Slice(0, HeaderBytes).CopyTo(frame);
            if (!frame.StartsWith(Sync))
                continue;
            int frameBytes = HeaderBytes + frame[Sync.Length] + CrcBytes;
            if (buffer.Length < frameBytes)
                break;
            buffer.Slice(0, frameBytes).CopyTo(frame);
            if (Checksums.Crc16(frame[..frameBytes]) != 0)
                continue;
            payload = buffer.Slice(HeaderBytes, frame[Sync.Length]);
            buffer = buffer.Slice(frameBytes);
            return true;
        }

        payload = default;
        return false;
    }
}

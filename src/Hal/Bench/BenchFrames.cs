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
    public const int MaxPayloadBytes = byte.MaxValue;

    /// <summary>The same as <see cref="MaxPayloadBytes"/>.</summary>
    public const int MostPayloadBytes = MaxPayloadBytes;

    private const int LengthOffset = 2;
    private const int HeaderBytes = 3;
    private const int CrcBytes = 2;

    private static ReadOnlySpan<byte> Sync => [0xEB, 0x90];

    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        int frameBytes = HeaderBytes + payload.Length + CrcBytes;
        var frame = output.GetSpan(frameBytes)[..frameBytes];
        Sync.CopyTo(frame);
        frame[LengthOffset] = checked((byte)payload.Length);
        payload.CopyTo(frame[HeaderBytes..]);
        ushort crc = Checksums.Crc16(frame[..^CrcBytes]);
        BinaryPrimitives.WriteUInt16BigEndian(frame[^CrcBytes..], crc);
        output.Advance(frame.Length);
    }

    /// <summary>Takes the next whole frame off the buffer, with any noise before it.</summary>
    public static bool TryRead(ref ReadOnlySequence<byte> buffer, out ReadOnlySequence<byte> payload)
    {
        Span<byte> frame = stackalloc byte[HeaderBytes + MaxPayloadBytes + CrcBytes];
        while (buffer.Length >= HeaderBytes)
        {
            buffer.Slice(0, HeaderBytes).CopyTo(frame);
            if (frame.StartsWith(Sync))
            {
                int payloadBytes = frame[LengthOffset];
                int frameBytes = HeaderBytes + payloadBytes + CrcBytes;
                if (buffer.Length < frameBytes)
                    break;

                buffer.Slice(0, frameBytes).CopyTo(frame);
                if (Checksums.Crc16(frame[..frameBytes]) == 0)
                {
                    payload = buffer.Slice(HeaderBytes, payloadBytes);
                    buffer = buffer.Slice(frameBytes);
                    return true;
                }
            }

            // No frame starts at this byte.
            buffer = buffer.Slice(1);
        }

        payload = default;
        return false;
    }
}

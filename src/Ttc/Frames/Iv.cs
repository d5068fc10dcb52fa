using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Fsw.Ttc.Frames;

/// <summary>
/// A 96-bit initialization vector. GCM is broken if one is used twice under a key, so none depends on a disk, and none
/// on a clock alone:
/// <list type="bullet">
/// <item>Going up it is a 0 bit, 31 bits that name the station, and the station's 64-bit counter.</item>
/// <item>Going down it is a 1 bit, 71 bits that are drawn for each stream, and a 24-bit count that carries.</item>
/// </list>
/// </summary>
internal readonly record struct Iv(UInt128 Value)
{
    public const int Bytes = 12;

    private const int StationShift = 64;
    private const int StreamShift = 24;
    private const int WideBytes = 16;

    private static readonly UInt128 DownBit = UInt128.One << ((8 * Bytes) - 1);

    public bool GoesDown => Value >= DownBit;

    public uint Station => (uint)(Value >> StationShift);

    public ulong Counter => (ulong)Value;

    public UInt128 Stream => Value >> StreamShift;

    public Iv Next() => new(Value + 1);

    /// <summary>Never 0, which is the station of a ground system that counts its IVs from 0.</summary>
    public static uint DrawStation() => (uint)RandomNumberGenerator.GetInt32(1, int.MaxValue);

    public static Iv Up(uint station, ulong counter) => new(((UInt128)station << StationShift) | counter);

    /// <summary>The first of a new stream.</summary>
    public static Iv DrawDown()
    {
        var drawn = Read(RandomNumberGenerator.GetBytes(Bytes));
        return new(DownBit | (drawn.Stream << StreamShift));
    }

    public static Iv Read(ReadOnlySpan<byte> bytes)
    {
        Span<byte> wide = stackalloc byte[WideBytes];
        bytes.CopyTo(wide[^Bytes..]);
        return new(BinaryPrimitives.ReadUInt128BigEndian(wide));
    }

    public byte[] Encode()
    {
        Span<byte> wide = stackalloc byte[WideBytes];
        BinaryPrimitives.WriteUInt128BigEndian(wide, Value);
        return wide[^Bytes..].ToArray();
    }
}

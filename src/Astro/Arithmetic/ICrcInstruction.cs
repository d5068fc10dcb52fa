using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Fsw.Astro.Arithmetic;

/// <summary>
/// A processor's own step of CRC-32C. The platform's portable step asks for the instruction at every word in a native
/// build, which makes a long checksum several times slower.
/// </summary>
internal interface ICrcInstruction
{
    static abstract uint Append(uint crc, ulong word);
}

internal readonly struct X64CrcInstruction : ICrcInstruction
{
    public static bool IsSupported => Sse42.X64.IsSupported;

    public static uint Append(uint crc, ulong word) => (uint)Sse42.X64.Crc32(crc, word);
}

internal readonly struct Arm64CrcInstruction : ICrcInstruction
{
    public static bool IsSupported => Crc32.Arm64.IsSupported;

    public static uint Append(uint crc, ulong word) => Crc32.Arm64.ComputeCrc32C(crc, word);
}

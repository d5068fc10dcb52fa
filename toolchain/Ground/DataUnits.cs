namespace Fsw.Ground;

/// <summary>ION counts in bytes, HDTN in bits and the scheduler in megabits.</summary>
internal static class DataUnits
{
    public const int BitsPerByte = 8;
    public const double BitsPerMbit = 1e6;
}

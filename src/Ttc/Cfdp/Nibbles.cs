namespace Fsw.Ttc.Cfdp;

/// <summary>The two halves of a byte.</summary>
internal static class Nibbles
{
    public static int Join(int high, int low) => (high << 4) | low;

    public static int High(int octet) => octet >> 4;

    public static int Low(int octet) => octet & 0xF;
}

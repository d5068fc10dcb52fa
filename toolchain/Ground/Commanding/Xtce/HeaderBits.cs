namespace Fsw.Ground.Commanding.Xtce;

/// <summary>The widths of what surrounds a message's fields in a space packet with a PUS-C header.</summary>
internal static class HeaderBits
{
    public const int Version = 3;
    public const int Flag = 1;
    public const int Apid = 11;
    public const int SequenceFlags = 2;
    public const int SequenceCount = 14;
    public const int Length = 16;

    public const int PusVersion = 4;
    public const int PusFlags = 4;
    public const int Service = 8;
    public const int Subtype = 8;
    public const int MessageCount = 16;

    /// <summary>A command's source, or a report's destination.</summary>
    public const int GroundId = 16;

    public const int TimeCode = 8;
    public const int TimeSeconds = 32;
    public const int TimeFraction = 24;

    public const int Crc = 16;
}

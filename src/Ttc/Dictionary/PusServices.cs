namespace Fsw.Ttc.Dictionary;

/// <summary>The PUS services that the dictionary uses.</summary>
internal static class PusServices
{
    public const byte Verification = 1;
    public const byte Housekeeping = 3;
    public const byte Events = 5;
    public const byte Test = 17;

    /// <summary>This mission's own commands.</summary>
    public const byte Mission = 128;
}

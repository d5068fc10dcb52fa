namespace Fsw.Ttc.Packets;

/// <summary>The application process identifiers, which say what a space packet carries.</summary>
public static class Apids
{
    /// <summary>PUS commands and telemetry.</summary>
    public const int Pus = 100;

    /// <summary>One CFDP PDU to a packet, in both directions.</summary>
    public const int Files = 101;

    /// <summary>One node's messages to another about repairs.</summary>
    public const int Peers = 102;
}

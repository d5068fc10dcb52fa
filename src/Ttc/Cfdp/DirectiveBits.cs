namespace Fsw.Ttc.Cfdp;

/// <summary>The flags and small fields in the data of directives.</summary>
internal static class DirectiveBits
{
    /// <summary>In a Metadata PDU, above the checksum's type.</summary>
    public const int Closure = 0x40;

    /// <summary>In a Finished PDU, above the file's status.</summary>
    public const int Incomplete = 0x04;

    /// <summary>The file's status in a Finished PDU, and the transaction's in an ACK.</summary>
    public const int StatusMask = 0x03;

    /// <summary>An ACK's subtype where it answers a Finished PDU.</summary>
    public const int FinishedSubtype = 1;

    /// <summary>In a Prompt PDU.</summary>
    public const int WantsKeepAlive = 0x80;
}

namespace Fsw.Ttc.Cfdp;

public enum TlvType : byte
{
    FilestoreRequest = 0,
    FilestoreResponse = 1,
    MessageToUser = 2,
    FaultHandlerOverride = 4,
    FlowLabel = 5,
    EntityId = 6,
}

/// <summary>An optional field of a PDU: a type, a length and a value of up to 255 bytes.</summary>
public sealed record Tlv(TlvType Type, byte[] Value)
{
    internal static IReadOnlyList<Tlv> None { get; } = [];

    /// <summary>Records compare lists by reference, so all PDUs without options share one empty list.</summary>
    internal static IReadOnlyList<Tlv> Shared(IReadOnlyList<Tlv> options) => options.Count == 0 ? None : options;
}

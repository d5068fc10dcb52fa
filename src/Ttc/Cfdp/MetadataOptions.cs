namespace Fsw.Ttc.Cfdp;

/// <summary>What an entity does about a fault.</summary>
internal enum FaultHandler
{
    Cancel = 1,
    Suspend = 2,
    Ignore = 3,
    Abandon = 4,
}

/// <summary>What the options of a Metadata PDU ask for. Flow labels and messages are skipped.</summary>
internal static class MetadataOptions
{
    private const int NotPerformed = 0xF;
    private const byte EmptyMessage = 0;

    /// <summary>The handler that the sender has chosen for a fault, or null if it has chosen none.</summary>
    public static FaultHandler? HandlerOf(this MetadataPdu metadata, Condition fault)
    {
        foreach (var option in metadata.Options)
        {
            if (option is not { Type: TlvType.FaultHandlerOverride, Value: [byte codes] })
                continue;
            var handler = (FaultHandler)Nibbles.Low(codes);
            if ((Condition)Nibbles.High(codes) == fault && Enum.IsDefined(handler))
                return handler;
        }

        return null;
    }

    /// <summary>Whether each filestore request has a response that fits a TLV. It is one byte longer.</summary>
    public static bool CanBeAnswered(this MetadataPdu metadata) =>
        Requests(metadata).All(request => request.Length is > 0 and < byte.MaxValue);

    /// <summary>There is no filestore for the ground to work on, so no request is performed.</summary>
    public static Tlv[] FilestoreResponses(this MetadataPdu metadata) => [.. Requests(metadata).Select(Decline)];

    private static IEnumerable<byte[]> Requests(MetadataPdu metadata) =>
        metadata.Options.Where(option => option.Type == TlvType.FilestoreRequest).Select(option => option.Value);

    private static Tlv Decline(byte[] request)
    {
        int action = Nibbles.High(request[0]);
        byte status = (byte)Nibbles.Join(action, NotPerformed);
        var names = request.AsSpan(1);
        return new(TlvType.FilestoreResponse, [status, .. names, EmptyMessage]);
    }
}

namespace Fsw.BundleAgent.Bundles;

/// <summary>
/// The data of ION's private block, which is the CBOR array [flags, class, ordinal, label]. Its class is the priority.
/// </summary>
internal static class QualityOfService
{
    public const int DataBytes = 5;

    private const byte ArrayOfFour = 0x84;

    // CBOR holds a number below this in one byte.
    private const byte FirstLongNumber = 24;

    /// <summary>Null for data of another form. The type is private, so another agent may mean something else.</summary>
    public static Priority? Read(ReadOnlySpan<byte> data)
    {
        if (data is not [ArrayOfFour, var flags, var level, ..])
            return null;
        if (flags >= FirstLongNumber || level > (byte)Priority.Expedited)
            return null;
        return (Priority)level;
    }

    public static void Write(Span<byte> data, Priority priority)
    {
        ReadOnlySpan<byte> encoded = [ArrayOfFour, 0, (byte)priority, 0, 0];
        encoded.CopyTo(data);
    }
}

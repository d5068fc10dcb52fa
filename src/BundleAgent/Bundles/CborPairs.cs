using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>The arrays of two numbers that bundles hold: timestamps, ipn names and hop counts.</summary>
internal static class CborPairs
{
    public static (ulong First, ulong Second) ReadPair(this CborReader reader)
    {
        int? items = reader.ReadStartArray();
        if (items != 2)
            throw new InvalidDataException("an array that should hold two numbers has another length");
        ulong first = reader.ReadUInt64();
        ulong second = reader.ReadUInt64();
        reader.ReadEndArray();
        return (first, second);
    }

    public static void WritePair(this CborWriter writer, ulong first, ulong second)
    {
        writer.WriteStartArray(2);
        writer.WriteUInt64(first);
        writer.WriteUInt64(second);
        writer.WriteEndArray();
    }

    /// <summary>Whether it is one of the ways in which a reader refuses its input.</summary>
    public static bool IsRefusal(Exception error) =>
        error is CborContentException or InvalidOperationException or OverflowException;
}

using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>The arrays of two numbers that bundles hold: timestamps, ipn names and hop counts.</summary>
internal static class CborPairs
{
    public static (ulong First, ulong Second) ReadPair(this CborReader reader)
    {
        if (reader.ReadStartArray() != 2)
            throw new InvalidDataException("an array that should hold two numbers has another length");
        var pair = (reader.ReadUInt64(), reader.ReadUInt64());
        reader.ReadEndArray();
        return pair;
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

using System.Buffers;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

/// <summary>A payload that is one piece of a file. Each says all that is needed to place it, since pieces come in any order.</summary>
/// <param name="PieceBytes">The size of every piece but the last.</param>
public sealed record FilePiece(
    string Name,
    byte[] Sha256,
    long FileBytes,
    int PieceBytes,
    int Index,
    ReadOnlySequence<byte> Data
)
{
    public const int MostPieces = 1 << 24;

    private const int HashBytes = 32;

    public long Pieces => Count(FileBytes, PieceBytes);

    private static ReadOnlySpan<byte> Magic => "FSWFILE1"u8;

    /// <summary>An empty file has one piece.</summary>
    public static long Count(long fileBytes, int pieceBytes) => 1 + (Math.Max(0, fileBytes - 1) / pieceBytes);

    /// <summary>Whether a name can stand for a file in a folder, and for nothing outside it.</summary>
    public static bool IsName(string name) =>
        name is not ("" or "." or "..")
        && System.Text.Encoding.UTF8.GetByteCount(name) <= 230
        && !name.Any(letter => letter == '/' || char.IsControl(letter));

    /// <summary>Gives null for a payload that is anything else.</summary>
    public static FilePiece? Decode(ReadOnlySequence<byte> payload)
    {
        var reader = new SequenceReader<byte>(payload);
        if (
            !reader.IsNext(Magic, advancePast: true)
            || !reader.TryReadExact(HashBytes, out var hash)
            || !reader.TryNumber(8, out ulong fileBytes)
            || !reader.TryNumber(4, out ulong pieceBytes)
            || !reader.TryNumber(4, out ulong index)
            || !reader.TryText(out string name)
        )
        {
            return null;
        }

        if (
            !IsName(name)
            || pieceBytes is 0 or > int.MaxValue
            || fileBytes > pieceBytes * MostPieces
            || (long)index >= Count((long)fileBytes, (int)pieceBytes)
        )
        {
            return null;
        }

        return (ulong)reader.Remaining == Math.Min(pieceBytes, fileBytes - (index * pieceBytes))
            ? new(name, hash.ToArray(), (long)fileBytes, (int)pieceBytes, (int)index, reader.UnreadSequence)
            : null;
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.Write(Magic);
        output.Write(Sha256);
        output.Put((ulong)FileBytes, 8);
        output.Put((ulong)PieceBytes, 4);
        output.Put((ulong)Index, 4);
        output.PutText(Name);
        foreach (var part in Data)
            output.Write(part.Span);
    }
}

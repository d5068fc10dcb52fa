using System.Buffers;
using System.Text;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

/// <summary>
/// A payload that is one piece of a file. Each says all that is needed to place it, since pieces come in any order.
/// </summary>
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
    public const int MaxPieces = 1 << 24;

    /// <summary>An earlier name of <see cref="MaxPieces"/>.</summary>
    public const int MostPieces = MaxPieces;

    private const int HashBytes = 32;
    private const int MaxNameBytes = 230;

    public long Pieces => Count(FileBytes, PieceBytes);

    private static ReadOnlySpan<byte> Magic => "FSWFILE1"u8;

    /// <summary>An empty file has one piece.</summary>
    public static long Count(long fileBytes, int pieceBytes) => 1 + (Math.Max(0, fileBytes - 1) / pieceBytes);

    /// <summary>Whether a name can stand for a file in a folder, and for nothing outside it.</summary>
    public static bool IsName(string name) =>
        name is not ("" or "." or "..")
        && Encoding.UTF8.GetByteCount(name) <= MaxNameBytes
        && !name.Any(letter => letter == '/' || char.IsControl(letter));

    /// <summary>Gives null for a payload that is anything else.</summary>
    public static FilePiece? Decode(ReadOnlySequence<byte> payload)
    {
        if (!new SequenceReader<byte>(payload).IsNext(Magic))
            return null;

        var reader = new WireReader(payload.Slice(Magic.Length));
        var hash = reader.ReadBytes(HashBytes);
        ulong fileBytes = reader.ReadUInt64();
        uint pieceBytes = reader.ReadUInt32();
        uint index = reader.ReadUInt32();
        string name = reader.ReadText();
        if (reader.IsShort || !IsName(name))
            return null;

        var data = reader.Unread;
        if (data.Length != DataBytes(fileBytes, pieceBytes, index))
            return null;
        return new(name, hash.ToArray(), (long)fileBytes, (int)pieceBytes, (int)index, data);
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.Write(Magic);
        output.Write(Sha256);
        output.PutUInt64((ulong)FileBytes);
        output.PutUInt32((uint)PieceBytes);
        output.PutUInt32((uint)Index);
        output.PutText(Name);
        output.PutBytes(Data);
    }

    /// <summary>How much data a piece must have, or null if there can be no such piece.</summary>
    private static long? DataBytes(ulong fileBytes, ulong pieceBytes, ulong index)
    {
        if (pieceBytes is 0 or > int.MaxValue || fileBytes > pieceBytes * MaxPieces)
            return null;
        if ((long)index >= Count((long)fileBytes, (int)pieceBytes))
            return null;
        ulong leftBytes = fileBytes - (index * pieceBytes);
        return (long)Math.Min(pieceBytes, leftBytes);
    }
}

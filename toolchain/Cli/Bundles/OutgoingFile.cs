using System.Buffers;
using System.Security.Cryptography;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>A file that is to be sent, as the payloads of its bundles.</summary>
internal sealed class OutgoingFile : IDisposable
{
    private readonly Stream _content;

    // Null for a file that goes as it is, in one bundle.
    private readonly int? _pieceBytes;

    private OutgoingFile(string path, Stream content, int? pieceBytes)
    {
        _content = content;
        _pieceBytes = pieceBytes;
        Name = Path.GetFileName(path);
        Sha256 = SHA256.HashData(content);
        PayloadCount = pieceBytes is null ? 1 : FilePiece.Count(Bytes, pieceBytes.Value);
    }

    public string Name { get; }

    public byte[] Sha256 { get; }

    public long Bytes => _content.Length;

    public long PayloadCount { get; }

    /// <summary>Without its name and hash.</summary>
    public static OutgoingFile AsOnePayload(string path) => new(path, OpenWithinLimit(path), pieceBytes: null);

    /// <summary>As <see cref="FilePiece"/>s.</summary>
    public static OutgoingFile InPieces(string path, int pieceBytes)
    {
        if (!FilePiece.IsName(Path.GetFileName(path)))
        {
            throw new InvalidDataException(
                $"{path}: its name is empty, longer than 230 bytes or has a control character"
            );
        }

        // A pipe has no length. It can be read only once, and the hash comes first.
        Stream content = HasLength(path) ? File.OpenRead(path) : OpenWithinLimit(path);
        return new(path, content, pieceBytes);
    }

    /// <summary>Each is valid only until the next is asked for.</summary>
    /// <exception cref="IOException">After the last piece, if the file is no longer what was hashed.</exception>
    public IEnumerable<ReadOnlySequence<byte>> Payloads()
    {
        _content.Position = 0;
        if (_pieceBytes is { } pieceBytes)
            return Pieces(pieceBytes);
        return [ReadNext(Bytes)];
    }

    public void Dispose() => _content.Dispose();

    // A link, such as /dev/stdin, has a length of its own.
    private static bool HasLength(string path)
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true);
        return target is FileInfo { Exists: true, Length: > 0 };
    }

    private static Stream OpenWithinLimit(string path) => InputFile.Open(path, AgentConnection.MaxPayloadBytes);

    private IEnumerable<ReadOnlySequence<byte>> Pieces(int pieceBytes)
    {
        long fileBytes = Bytes;
        long count = FilePiece.Count(fileBytes, pieceBytes);
        var payload = new ArrayBufferWriter<byte>();
        using var sentHash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int index = 0; index < count; index++)
        {
            var data = ReadNext(pieceBytes);
            sentHash.AppendData(data.FirstSpan);
            var piece = new FilePiece(Name, Sha256, fileBytes, pieceBytes, index, data);
            payload.ResetWrittenCount();
            piece.Write(payload);
            yield return new(payload.WrittenMemory);
        }

        byte[] sentSha256 = sentHash.GetHashAndReset();
        if (!sentSha256.AsSpan().SequenceEqual(Sha256))
            throw new IOException($"{Name} has changed while it was being sent; send it again");
    }

    private ReadOnlySequence<byte> ReadNext(long maxBytes)
    {
        long leftBytes = _content.Length - _content.Position;
        byte[] bytes = new byte[Math.Min(maxBytes, leftBytes)];
        _content.ReadExactly(bytes);
        return new(bytes);
    }
}

using System.Buffers;
using System.Security.Cryptography;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>
/// A folder that files arrive in. One that is incomplete is hidden, and has after its content a byte for each piece
/// that is there. No file is ever replaced by a different one.
/// </summary>
internal sealed class Inbox(string folder)
{
    private readonly string _folder = Directory.CreateDirectory(folder).FullName;
    private readonly Dictionary<string, string> _complete = [];

    /// <summary>Has the piece on disk when it returns. Describes the file if that completes it.</summary>
    public string? Add(FilePiece piece)
    {
        string hash = Convert.ToHexStringLower(piece.Sha256),
            key = Convert.ToHexStringLower(
                SHA256.HashData(
                    System.Text.Encoding.UTF8.GetBytes($"{hash} {piece.FileBytes} {piece.PieceBytes} {piece.Name}")
                )
            );
        string draft = Path.Combine(_folder, $".{key[..32]}.part");
        if (_complete.TryGetValue(key, out string? done) && File.Exists(done))
            return null;
        using (
            var file = new FileStream(draft, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0)
        )
        {
            // A draft that has lost its marks was complete, and was about to be renamed.
            if ((file.Length != piece.FileBytes || file.Length == 0) && !Completes(file, piece))
                return null;
            file.SetLength(piece.FileBytes);
            file.Flush(flushToDisk: true);
        }

        if (HashOf(draft) != hash)
        {
            string kept = FreePath($"{piece.Name}.damaged", "");
            File.Move(draft, kept);
            Console.Error.WriteLine(
                $"fsw: {piece.Name} has arrived with another SHA-256 than {hash}, and is kept as {kept}"
            );
            return null;
        }

        File.Move(draft, _complete[key] = FreePath(piece.Name, hash), overwrite: true);
        return Describe(_complete[key], piece.FileBytes, hash);
    }

    /// <summary>Saves a payload that has no name, under its source and the start of its hash.</summary>
    public string AddWhole(string source, byte[] payload)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(payload));
        string path = FreePath(
            $"{string.Concat(source.Take(100).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'))}-{hash[..16]}.bin",
            hash
        );
        OutputFile.Write(path, payload);
        return Describe(path, payload.Length, hash);
    }

    private static bool Completes(FileStream file, FilePiece piece)
    {
        file.SetLength(piece.FileBytes + piece.Pieces);
        RandomAccess.Write(file.SafeFileHandle, piece.Data.ToArray(), (long)piece.Index * piece.PieceBytes);
        file.Flush(flushToDisk: true);
        RandomAccess.Write(file.SafeFileHandle, [1], piece.FileBytes + piece.Index);
        file.Flush(flushToDisk: true);
        byte[] marks = new byte[piece.Pieces];
        file.Position = piece.FileBytes;
        file.ReadExactly(marks);
        return !marks.AsSpan().Contains((byte)0);
    }

    private static string Describe(string path, long bytes, string hash) => $"{path}, {bytes:N0} bytes, SHA-256 {hash}";

    private static string HashOf(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    private string FreePath(string name, string hash) =>
        Enumerable
            .Range(0, int.MaxValue)
            .Select(copy => Path.Combine(_folder, copy == 0 ? name : $"{name}.{copy}"))
            .First(path => !Path.Exists(path) || (File.Exists(path) && HashOf(path) == hash));
}

using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>
/// A folder that files arrive in. One that is incomplete is a hidden draft, which has after its content a mark of one
/// byte for each piece that is there, and a <see cref="DraftLabel"/> beside it. No file is ever replaced by a different
/// one.
/// </summary>
internal sealed class Inbox
{
    public const byte PieceArrived = 1;

    private const string DraftExtension = ".part";

    // How much of a key, a source and a hash goes into a file's name.
    private const int DraftKeyDigits = 32;
    private const int MaxSourceLetters = 100;
    private const int NameHashDigits = 16;

    private readonly string _folder;

    // The paths of the files that this run has completed, by their keys.
    private readonly Dictionary<string, string> _completed = [];

    // The drafts that this run has added to.
    private readonly HashSet<string> _draftPaths = [];

    public Inbox(string folder) => _folder = Directory.CreateDirectory(folder).FullName;

    /// <summary>Whether a file has come whole in this run, but not as it was sent.</summary>
    public bool HasDamaged { get; private set; }

    /// <summary>How much has come of the last piece's file, from 0 to 1.</summary>
    public double LastFileShare { get; private set; }

    /// <summary>A line on each file that lacks pieces, and whether any of its pieces came in this run.</summary>
    public IEnumerable<(string Description, bool IsOfThisRun)> Incomplete()
    {
        foreach (string path in Directory.GetFiles(_folder, $".*{DraftExtension}").Order(StringComparer.Ordinal))
        {
            // A late copy of a piece starts a draft of a file that is already here.
            if (DraftLabel.Read(path) is { } label && !File.Exists(FreePath(label.Name, label.Hash)))
                yield return (label.Describe(path), _draftPaths.Contains(path));
        }
    }

    /// <summary>Has the piece on disk when it returns. Describes the file if that completes it.</summary>
    public string? Add(FilePiece piece)
    {
        string hash = Convert.ToHexStringLower(piece.Sha256);
        string key = KeyOf(piece, hash);
        if (_completed.TryGetValue(key, out string? completedPath) && File.Exists(completedPath))
            return null;

        string draftPath = Path.Combine(_folder, $".{key[..DraftKeyDigits]}{DraftExtension}");
        long arrivedPieces = AddToDraft(draftPath, piece);
        LastFileShare = (double)arrivedPieces / piece.Pieces;
        if (arrivedPieces < piece.Pieces)
        {
            if (_draftPaths.Add(draftPath))
                new DraftLabel(piece.Name, hash, piece.FileBytes, piece.PieceBytes).Write(draftPath);
            return null;
        }

        _draftPaths.Remove(draftPath);
        DraftLabel.Delete(draftPath);
        if (HashOfFile(draftPath) != hash)
        {
            KeepAsDamaged(draftPath, piece.Name, hash);
            return null;
        }

        string path = FreePath(piece.Name, hash);
        _completed[key] = path;
        File.Move(draftPath, path, overwrite: true);
        return Describe(path, piece.FileBytes, hash);
    }

    /// <summary>Saves a payload that has no name, under its source and the start of its hash.</summary>
    public string AddWhole(string source, byte[] payload)
    {
        string hash = HashOf(payload);
        var letters = source.Take(MaxSourceLetters).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-');
        string path = FreePath($"{string.Concat(letters)}-{hash[..NameHashDigits]}.bin", hash);
        OutputFile.Write(path, payload);
        return Describe(path, payload.Length, hash);
    }

    /// <summary>What the pieces of one file, cut in one way, have in common.</summary>
    private static string KeyOf(FilePiece piece, string hash) =>
        HashOf(Encoding.UTF8.GetBytes($"{hash} {piece.FileBytes} {piece.PieceBytes} {piece.Name}"));

    /// <summary>How many pieces the draft now has. If that is all, its marks are cut off.</summary>
    private static long AddToDraft(string path, FilePiece piece)
    {
        using var draft = new FileStream(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0
        );

        // A draft that has lost its marks was complete, and was about to be renamed.
        bool wasComplete = draft.Length > 0 && draft.Length == piece.FileBytes;
        if (!wasComplete)
        {
            WritePiece(draft, piece);
            int arrivedPieces = CountPieces(draft, piece);
            if (arrivedPieces < piece.Pieces)
                return arrivedPieces;
        }

        draft.SetLength(piece.FileBytes);
        draft.Flush(flushToDisk: true);
        return piece.Pieces;
    }

    // The data is on disk before its mark, so a crash cannot leave a mark without its piece.
    private static void WritePiece(FileStream draft, FilePiece piece)
    {
        long dataOffset = (long)piece.Index * piece.PieceBytes;
        long markOffset = piece.FileBytes + piece.Index;
        draft.SetLength(piece.FileBytes + piece.Pieces);
        RandomAccess.Write(draft.SafeFileHandle, piece.Data.ToArray(), dataOffset);
        draft.Flush(flushToDisk: true);
        RandomAccess.Write(draft.SafeFileHandle, [PieceArrived], markOffset);
        draft.Flush(flushToDisk: true);
    }

    private static int CountPieces(FileStream draft, FilePiece piece)
    {
        byte[] marks = new byte[piece.Pieces];
        draft.Position = piece.FileBytes;
        draft.ReadExactly(marks);
        return marks.AsSpan().Count(PieceArrived);
    }

    private static string Describe(string path, long bytes, string hash) => $"{path}, {bytes:N0} bytes, SHA-256 {hash}";

    private static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static string HashOfFile(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    private static bool IsFreeFor(string path, string? hash) =>
        !Path.Exists(path) || (File.Exists(path) && HashOfFile(path) == hash);

    private void KeepAsDamaged(string draftPath, string name, string expectedHash)
    {
        string path = FreePath($"{name}.damaged", hash: null);
        File.Move(draftPath, path);
        HasDamaged = true;
        Console.Error.WriteLine(
            $"fsw: {name} has arrived with another SHA-256 than {expectedHash}, and is kept as {path}"
        );
    }

    /// <summary>The first of NAME, NAME.1, NAME.2 and so on that is unused, or is a file with this hash.</summary>
    private string FreePath(string name, string? hash)
    {
        string path = Path.Combine(_folder, name);
        for (int copy = 1; !IsFreeFor(path, hash); copy++)
            path = Path.Combine(_folder, $"{name}.{copy}");
        return path;
    }
}

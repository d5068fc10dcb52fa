using System.Globalization;
using System.Text;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>What a draft in an <see cref="Inbox"/> is to become. It lets a later run name the file too.</summary>
internal sealed record DraftLabel(string Name, string Hash, long FileBytes, int PieceBytes)
{
    private const int MaxLabelBytes = 1024;

    /// <summary>Null for a draft that has no label, or one that does not fit it.</summary>
    public static DraftLabel? Read(string draftPath)
    {
        var file = new FileInfo(PathOf(draftPath));
        if (!file.Exists || file.Length > MaxLabelBytes)
            return null;
        if (File.ReadAllText(file.FullName).Split('\n') is not [var name, var hash, var ofFile, var ofPiece])
            return null;
        if (!long.TryParse(ofFile, CultureInfo.InvariantCulture, out long fileBytes) || fileBytes < 0)
            return null;
        if (!int.TryParse(ofPiece, CultureInfo.InvariantCulture, out int pieceBytes) || pieceBytes <= 0)
            return null;

        long pieces = FilePiece.Count(fileBytes, pieceBytes);
        bool fits = pieces <= FilePiece.MaxPieces && new FileInfo(draftPath).Length == fileBytes + pieces;
        return fits && FilePiece.IsName(name) ? new(name, hash, fileBytes, pieceBytes) : null;
    }

    public static void Delete(string draftPath) => File.Delete(PathOf(draftPath));

    public void Write(string draftPath) =>
        OutputFile.Write(PathOf(draftPath), Encoding.UTF8.GetBytes($"{Name}\n{Hash}\n{FileBytes}\n{PieceBytes}"));

    /// <summary>Says how much of the file has come.</summary>
    public string Describe(string draftPath)
    {
        byte[] marks = new byte[FilePiece.Count(FileBytes, PieceBytes)];
        using (var draft = File.OpenHandle(draftPath))
            _ = RandomAccess.Read(draft, marks, FileBytes);

        int pieces = marks.AsSpan().Count(Inbox.PieceArrived);
        long shortOfLastBytes = marks[^1] == Inbox.PieceArrived ? ((long)marks.Length * PieceBytes) - FileBytes : 0;
        long bytes = ((long)pieces * PieceBytes) - shortOfLastBytes;
        return $"{Name} is incomplete: {bytes:N0} of {FileBytes:N0} bytes have come, in {pieces:N0} of "
            + $"{marks.Length:N0} pieces. They are kept in {draftPath}, for a later run to add the rest";
    }

    private static string PathOf(string draftPath) => Path.ChangeExtension(draftPath, ".label");
}

using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace Fsw.UserInput;

/// <summary>
/// Reads the files that users name. Every failure is an <see cref="InvalidDataException"/> that names the file.
/// </summary>
public static class InputFile
{
    private const int MaxTextBytes = 1 << 30;
    private const int ChunkBytes = 16384;
    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\u001A';
    private const string MarkdownFence = "```";

    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> ZipMagic => [0x50, 0x4B, 3, 4];

    public static byte[] ReadBytes(string path, int mostBytes)
    {
        if (Directory.Exists(path))
            throw new InvalidDataException($"{path}: it is a folder, expected a file");
        if (!File.Exists(path))
            throw new InvalidDataException($"{path}: no such file");

        using var file = File.OpenRead(path);
        if (!file.CanSeek)
            return ReadAll(file, path, mostBytes, expectedBytes: 0);
        if (file.Length > mostBytes)
            throw new InvalidDataException($"{path}: {file.Length:N0} bytes, limit {mostBytes:N0}");
        return ReadAll(file, path, mostBytes, (int)file.Length);
    }

    /// <summary>Text in UTF-8, UTF-16, UTF-32 or Latin-1, gzipped or not, with every line ending as LF.</summary>
    public static string ReadText(string path)
    {
        byte[] bytes = ReadBytes(path, MaxTextBytes);
        if (bytes.AsSpan().StartsWith(GzipMagic))
            bytes = Gunzip(bytes, path);
        if (bytes.AsSpan().StartsWith(ZipMagic))
        {
            throw new InvalidDataException(
                $"{path}: it is a workbook or a zip archive, expected text; save a sheet as CSV"
            );
        }

        string text = EncodingOf(bytes).GetString(bytes);
        text = text.TrimStart(ByteOrderMark).TrimEnd(DosEndOfFile);
        if (text.Contains('\0'))
            throw new InvalidDataException($"{path}: it holds binary data, expected text");
        if (text.Contains('\r'))
            text = text.Replace("\r\n", "\n").Replace('\r', '\n');
        return WithoutFence(text);
    }

    /// <summary>Gives a file's text to a parser, and puts the file's name before any refusal.</summary>
    public static T Parse<T>(string path, Func<string, T> parse) => Named(path, () =>
        {
            string text = ReadText(path);
            return parse(text);
        });

    /// <summary>Runs a reader of a file's content, and puts the file's name before any refusal.</summary>
    public static T Named<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error) when (!error.Message.StartsWith(path + ":", StringComparison.Ordinal))
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
    }

    // Text copied from a page may keep the Markdown fence around it. Its lines keep their numbers.
    private static string WithoutFence(string text)
    {
        if (!text.StartsWith(MarkdownFence, StringComparison.Ordinal))
            return text;
        string fenced = text.TrimEnd();
        if (!fenced.EndsWith("\n" + MarkdownFence, StringComparison.Ordinal))
            return text;
        int firstLineEnd = fenced.IndexOf('\n');
        return fenced[firstLineEnd..^MarkdownFence.Length];
    }

    private static byte[] Gunzip(byte[] bytes, string path)
    {
        using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        try
        {
            return ReadAll(gzip, path, MaxTextBytes, bytes.Length);
        }
        catch (InvalidDataException error) when (!error.Message.StartsWith(path, StringComparison.Ordinal))
        {
            throw new InvalidDataException($"{path}: its gzip data is damaged or cut short", error);
        }
    }

    private static byte[] ReadAll(Stream stream, string path, int maxBytes, int expectedBytes)
    {
        var content = new MemoryStream(expectedBytes);
        byte[] chunk = new byte[ChunkBytes];
        while (true)
        {
            int readBytes = stream.Read(chunk);
            if (readBytes == 0)
                break;
            if (content.Length + readBytes > maxBytes)
                throw new InvalidDataException($"{path}: more than the limit of {maxBytes:N0} bytes");
            content.Write(chunk, 0, readBytes);
        }

        bool fillsItsBuffer = content.Length == content.Capacity;
        return fillsItsBuffer ? content.GetBuffer() : content.ToArray();
    }

    // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    private static Encoding EncodingOf(byte[] bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
}

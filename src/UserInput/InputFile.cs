using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace Fsw.UserInput;

/// <summary>Reads the files that users name. Every failure is an <see cref="InvalidDataException"/> that names the file.</summary>
public static class InputFile
{
    private const int MostTextBytes = 1 << 30;

    public static byte[] ReadBytes(string path, int mostBytes)
    {
        if (Directory.Exists(path))
            throw new InvalidDataException($"{path}: it is a folder, expected a file");
        if (!File.Exists(path))
            throw new InvalidDataException($"{path}: no such file");
        using var file = File.OpenRead(path);
        if (file.CanSeek && file.Length > mostBytes)
            throw new InvalidDataException($"{path}: {file.Length:N0} bytes, limit {mostBytes:N0}");
        return ReadAll(file, path, mostBytes, file.CanSeek ? (int)file.Length : 0);
    }

    /// <summary>Text in UTF-8, UTF-16, UTF-32 or Latin-1, gzipped or not, with every line ending as LF.</summary>
    public static string ReadText(string path)
    {
        byte[] bytes = ReadBytes(path, MostTextBytes);
        if (bytes is [0x1F, 0x8B, ..])
            bytes = Gunzip(bytes, path);
        if (bytes is [0x50, 0x4B, 3, 4, ..])
        {
            throw new InvalidDataException(
                $"{path}: it is a workbook or a zip archive, expected text; save a sheet as CSV"
            );
        }

        string text = Decode(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Contains('\0'))
            throw new InvalidDataException($"{path}: it holds binary data, expected text");
        return WithoutFence(text.Contains('\r') ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text);
    }

    public static T Parse<T>(string path, Func<string, T> parse) => Named(path, () => parse(ReadText(path)));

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
    private static string WithoutFence(string text) =>
        text.StartsWith("```", StringComparison.Ordinal)
        && text.IndexOf('\n') is > 0 and var first
        && text.TrimEnd().EndsWith("\n```", StringComparison.Ordinal)
            ? text.TrimEnd()[first..^3]
            : text;

    private static byte[] Gunzip(byte[] bytes, string path)
    {
        using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        try
        {
            return ReadAll(gzip, path, MostTextBytes, bytes.Length);
        }
        catch (InvalidDataException error) when (!error.Message.StartsWith(path, StringComparison.Ordinal))
        {
            throw new InvalidDataException($"{path}: its gzip data is damaged or cut short", error);
        }
    }

    private static byte[] ReadAll(Stream stream, string path, int mostBytes, int expectedBytes)
    {
        var content = new MemoryStream(expectedBytes);
        byte[] chunk = new byte[16384];
        for (int read; (read = stream.Read(chunk)) > 0; )
        {
            if (content.Length + read > mostBytes)
                throw new InvalidDataException($"{path}: more than the limit of {mostBytes:N0} bytes");
            content.Write(chunk, 0, read);
        }

        return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
    }

    // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    private static string Decode(byte[] bytes) =>
        (
            bytes switch
            {
                [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
                [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
                _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
            }
        ).GetString(bytes);
}

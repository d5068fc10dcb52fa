namespace Fsw.UserInput;

/// <summary>
/// Reads the files that users name. Every failure is an <see cref="InvalidDataException"/> that names the file.
/// </summary>
public static class InputFile
{
    private const char DosEndOfFile = '\u001A';
    private const string MarkdownFence = "```";

    public static byte[] ReadBytes(string path, int mostBytes)
    {
        using var content = Open(path, mostBytes);
        byte[] bytes = new byte[content.Length];
        content.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Text in UTF-8, UTF-16, UTF-32 or Latin-1, gzipped or not, with every line ending as LF.</summary>
    public static string ReadText(string path) => ReadText(path, InputLimits.TextBytes);

    /// <summary>The same, with a limit of its own on the file and on what that unpacks to.</summary>
    public static string ReadText(string path, int maxBytes)
    {
        using var content = Open(path, maxBytes);
        return ReadText(content, path, maxBytes);
    }

    /// <summary>The same, from what <see cref="Open"/> gave.</summary>
    public static string ReadText(Stream content, string path, int maxBytes)
    {
        string text = new TextDecoder(content, path, maxBytes).Decode();
        return WithoutFence(text.TrimEnd(DosEndOfFile));
    }

    /// <summary>A file's content, which can seek even if the file is a pipe.</summary>
    public static Stream Open(string path, int maxBytes)
    {
        if (Directory.Exists(path))
            throw new InvalidDataException($"{path}: it is a folder, expected a file");
        if (!File.Exists(path))
            throw new InvalidDataException($"{path}: no such file");

        // A pipe has no length, and that of a device such as /dev/zero is 0.
        var file = File.OpenRead(path);
        long fileBytes = file.CanSeek ? file.Length : 0;
        if (fileBytes > 0 && fileBytes <= maxBytes)
            return file;

        using (file)
        {
            if (fileBytes > maxBytes)
                throw new InvalidDataException($"{path}: {fileBytes:N0} bytes, limit {maxBytes:N0}");
            return PipeContent.Of(file, path, maxBytes);
        }
    }

    /// <summary>One name for a file, however its path is spelt, so that a reader can take it only once.</summary>
    public static string FullPath(string path) => File.Exists(path) ? Path.GetFullPath(path) : path;

    /// <summary>As <see cref="Parse"/>, for a key or for certificates.</summary>
    public static T ParseKey<T>(string path, Func<string, T> parse) =>
        Named(path, () => parse(ReadText(path, InputLimits.KeyFileBytes)));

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
        var fenced = text.AsSpan().TrimEnd();
        if (!fenced.EndsWith("\n" + MarkdownFence, StringComparison.Ordinal))
            return text;
        int firstLineEnd = fenced.IndexOf('\n');
        return fenced[firstLineEnd..^MarkdownFence.Length].ToString();
    }
}

using System.IO.Compression;
using System.Text;

namespace Fsw.UserInput;

/// <summary>
/// Turns a file's bytes into text. It goes through them once to hold them to the limits, and keeps nothing, so a small
/// file that unpacks to gigabytes is refused in no memory. Only then does it fill a string of just the right length.
/// </summary>
/// <param name="file">It must be able to seek.</param>
internal sealed class TextDecoder(Stream file, string path, int maxBytes)
{
    private const int ChunkBytes = 1 << 15;
    private const int MagicBytes = 4;
    private const char ByteOrderMark = '\uFEFF';

    private static readonly UTF8Encoding StrictUtf8 = new(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    private bool _isGzipped;

    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> ZipMagic => [0x50, 0x4B, 3, 4];

    /// <summary>Every line ends in LF.</summary>
    public string Decode()
    {
        _isGzipped = Head().StartsWith(GzipMagic);
        byte[] head = Head();
        if (head.StartsWith(ZipMagic))
            throw Error("it is a workbook or a zip archive, expected text; save a sheet as CSV");
        if (IsSealed(head))
            throw Error("it is a packed plan or other binary data of ours, expected text; \"fsw inspect\" lists it");

        var encoding = EncodingOf(head);
        int letters;
        try
        {
            letters = CountLetters(encoding);
        }
        catch (DecoderFallbackException)
        {
            encoding = Encoding.Latin1;
            letters = CountLetters(encoding);
        }

        return string.Create(letters, encoding, Fill);
    }

    // A sealed file starts with MessagePack's codes for an array of four and a short text, and that text with "fsw-".
    private static bool IsSealed(byte[] head) => head is [0x94, >= 0xA0 and < 0xC0, (byte)'f', (byte)'s'];

    // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    private static Encoding EncodingOf(byte[] head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => StrictUtf8,
        };

    /// <summary>Makes CR and CR LF into LF, in place.</summary>
    /// <param name="followsReturn">Whether the letter before was a CR. It is carried from chunk to chunk.</param>
    /// <returns>How many letters are left.</returns>
    private static int UnifyLineEnds(Span<char> letters, ref bool followsReturn)
    {
        if (!followsReturn && !letters.Contains('\r'))
            return letters.Length;

        int kept = 0;
        foreach (char letter in letters)
        {
            bool completesPair = followsReturn && letter == '\n';
            followsReturn = letter == '\r';
            if (completesPair)
                continue;
            letters[kept] = followsReturn ? '\n' : letter;
            kept++;
        }

        return kept;
    }

    private int CountLetters(Encoding encoding)
    {
        int letters = 0;
        int lines = 0;
        foreach (var chunk in LetterChunks(encoding))
        {
            if (chunk.Span.Contains('\0'))
                throw Error("it holds binary data, expected text");
            letters += chunk.Length;
            lines += chunk.Span.Count('\n');
            if (lines > InputLimits.Lines)
                throw TooMuch(InputLimits.Lines, "lines");
        }

        return letters;
    }

    private void Fill(Span<char> text, Encoding encoding)
    {
        const string HasChanged = "it has changed while it was being read";
        try
        {
            foreach (var chunk in LetterChunks(encoding))
            {
                if (!chunk.Span.TryCopyTo(text))
                    throw Error(HasChanged);
                text = text[chunk.Length..];
            }
        }
        catch (DecoderFallbackException)
        {
            throw Error(HasChanged);
        }

        if (!text.IsEmpty)
            throw Error(HasChanged);
    }

    /// <summary>Each is valid only until the next is asked for.</summary>
    private IEnumerable<ReadOnlyMemory<char>> LetterChunks(Encoding encoding)
    {
        var decoder = encoding.GetDecoder();
        char[] letters = new char[encoding.GetMaxCharCount(ChunkBytes)];
        bool isAtStart = true;
        bool followsReturn = false;
        foreach (var bytes in ByteChunks())
        {
            int decoded = decoder.GetChars(bytes.Span, letters, flush: bytes.Length < ChunkBytes);
            int kept = UnifyLineEnds(letters.AsSpan(0, decoded), ref followsReturn);
            var chunk = letters.AsMemory(0, kept);
            yield return isAtStart ? chunk.TrimStart(ByteOrderMark) : chunk;
            isAtStart = false;
        }
    }

    private byte[] Head()
    {
        var first = ByteChunks().First();
        return first[..Math.Min(first.Length, MagicBytes)].ToArray();
    }

    /// <summary>The content from its start. Only the last chunk is short, and it may be empty.</summary>
    private IEnumerable<ReadOnlyMemory<byte>> ByteChunks()
    {
        file.Position = 0;
        using var gzip = _isGzipped ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : null;
        byte[] chunk = new byte[ChunkBytes];
        long totalBytes = 0;
        int readBytes;
        do
        {
            readBytes = ReadChunk(gzip ?? file, chunk);
            totalBytes += readBytes;
            if (totalBytes > maxBytes)
                throw TooMuch(maxBytes, "bytes");
            yield return chunk.AsMemory(0, readBytes);
        } while (readBytes == ChunkBytes);
    }

    private int ReadChunk(Stream content, byte[] chunk)
    {
        try
        {
            return content.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{path}: its gzip data is damaged or cut short", error);
        }
    }

    private InvalidDataException TooMuch(int limit, string what) =>
        InputLimits.Refusal(path, limit, _isGzipped ? $"{what}, once it is unpacked" : what);

    private InvalidDataException Error(string message) => new($"{path}: {message}");
}

using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using MessagePack;

// The namespace is the one that these types were released in.
namespace Fsw.Scheduler.Packing;

public delegate T FieldReader<out T>(ref MessagePackReader reader);

/// <summary>
/// The frame of every stored format: the MessagePack array [kind, version, content, CRC-32C of all that precedes it].
/// The version, the content's length and the checksum are always written in 32 bits.
/// </summary>
/// <param name="kind">A short ASCII tag.</param>
/// <param name="version">The newest version that this program knows.</param>
/// <param name="description">What the file is called in errors.</param>
public sealed class SealedFile(string kind, uint version, string description)
{
    private const int FrameFields = 4;

    // A MessagePack type code, then 32 bits.
    private const int FieldBytes = 1 + sizeof(uint);

    private readonly byte[] _magic =
    [
        MessagePackCode.MinFixArray + FrameFields,
        (byte)(MessagePackCode.MinFixStr + kind.Length),
        .. Encoding.ASCII.GetBytes(kind),
    ];

    private readonly uint _newestVersion = version;

    /// <summary>The oldest version that this program opens. By default it opens only the newest.</summary>
    public uint OldestVersion { get; init; } = version;

    private int HeaderBytes => _magic.Length + (2 * FieldBytes);

    private string KnownVersions =>
        OldestVersion == _newestVersion ? $"version {_newestVersion}" : $"versions {OldestVersion} to {_newestVersion}";

    /// <summary>Reads MessagePack that something else has vouched for, such as a signature.</summary>
    /// <exception cref="InvalidDataException">It is malformed.</exception>
    public static T ReadFields<T>(ReadOnlyMemory<byte> content, string description, FieldReader<T> read)
    {
        try
        {
            var reader = new MessagePackReader(content);
            return read(ref reader);
        }
        catch (Exception error) when (MeansMalformed(error))
        {
            throw new InvalidDataException($"the {description} is malformed: {error.Message}", error);
        }
    }

    public bool IsOfKind(ReadOnlySpan<byte> file) => file.StartsWith(_magic);

    /// <summary>Whether a file is whole, but from a later program. Such a file must be left as it is.</summary>
    public bool IsNewer(ReadOnlySpan<byte> file)
    {
        if (!IsOfKind(file) || file.Length < HeaderBytes + FieldBytes)
            return false;

        bool isWhole = LastWord(file) == ChecksumOf(file);
        return isWhole && StatedVersion(file) > _newestVersion;
    }

    /// <summary>Seals content of the newest version.</summary>
    public byte[] Seal(ReadOnlySpan<byte> content) => Seal(content, _newestVersion);

    public byte[] Seal(ReadOnlySpan<byte> content, uint contentVersion)
    {
        Invariant.Check(Knows(contentVersion), "a file is sealed in a version that could not be opened");
        var file = new ArrayBufferWriter<byte>(HeaderBytes + content.Length + FieldBytes);
        file.Write(_magic);
        WriteField(file, MessagePackCode.UInt32, contentVersion);
        WriteField(file, MessagePackCode.Bin32, (uint)content.Length);
        file.Write(content);
        WriteField(file, MessagePackCode.UInt32, Checksums.Crc32C(file.WrittenSpan));
        return file.WrittenSpan.ToArray();
    }

    /// <summary>Opens a file and reads its content as MessagePack.</summary>
    /// <exception cref="InvalidDataException">It cannot be opened, or its content is malformed.</exception>
    public T Read<T>(ReadOnlyMemory<byte> file, FieldReader<T> read) => ReadFields(Open(file), description, read);

    /// <summary>The content of a whole, undamaged file.</summary>
    /// <exception cref="InvalidDataException">The file is of another kind, cut short, damaged or too new.</exception>
    public ReadOnlyMemory<byte> Open(ReadOnlyMemory<byte> file) => Open(file, out _);

    /// <inheritdoc cref="Open(ReadOnlyMemory{byte})"/>
    public ReadOnlyMemory<byte> Open(ReadOnlyMemory<byte> file, out uint contentVersion)
    {
        CheckKind(file.Span);
        CheckLength(file.Span);
        CheckChecksum(file.Span);
        contentVersion = StatedVersion(file.Span);
        if (!Knows(contentVersion))
        {
            throw new InvalidDataException(
                $"the {description} has format version {contentVersion}, and this program reads {KnownVersions}"
            );
        }

        return file[HeaderBytes..^FieldBytes];
    }

    private static bool MeansMalformed(Exception error) =>
        error
            is MessagePackSerializationException
                or EndOfStreamException
                or OverflowException
                or ArgumentOutOfRangeException;

    private static uint LastWord(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32BigEndian(bytes[^sizeof(uint)..]);

    private static uint ChecksumOf(ReadOnlySpan<byte> file) => Checksums.Crc32C(file[..^FieldBytes]);

    private static void WriteField(ArrayBufferWriter<byte> file, byte code, uint value)
    {
        var field = file.GetSpan(FieldBytes);
        field[0] = code;
        BinaryPrimitives.WriteUInt32BigEndian(field[1..], value);
        file.Advance(FieldBytes);
    }

    private bool Knows(uint contentVersion) => contentVersion >= OldestVersion && contentVersion <= _newestVersion;

    private uint StatedVersion(ReadOnlySpan<byte> file) => LastWord(file[..(_magic.Length + FieldBytes)]);

    private void CheckKind(ReadOnlySpan<byte> file)
    {
        if (file.IsEmpty)
            throw new InvalidDataException($"not a {description}: the file is empty");

        // A file that ends inside the tag is reported as truncated.
        bool endsInTag = _magic.AsSpan().StartsWith(file);
        if (!IsOfKind(file) && !endsInTag)
            throw new InvalidDataException($"not a {description}: it does not start with the tag \"{kind}\"");
    }

    private void CheckLength(ReadOnlySpan<byte> file)
    {
        if (file.Length < HeaderBytes)
        {
            throw new InvalidDataException(
                $"the {description} is truncated: {file.Length} bytes, less than its header"
            );
        }

        long contentBytes = LastWord(file[..HeaderBytes]);
        long expectedBytes = HeaderBytes + contentBytes + FieldBytes;
        if (file.Length == expectedBytes)
            return;

        string cause = file.Length < expectedBytes ? "truncated" : "damaged";
        throw new InvalidDataException(
            $"the {description} is {cause}: {file.Length:N0} bytes, expected {expectedBytes:N0}"
        );
    }

    private void CheckChecksum(ReadOnlySpan<byte> file)
    {
        uint computed = ChecksumOf(file);
        uint stated = LastWord(file);
        if (computed != stated || file[^FieldBytes] != MessagePackCode.UInt32)
        {
            throw new InvalidDataException(
                $"the {description} is damaged: its checksum is {computed:x8}, expected {stated:x8}"
            );
        }
    }
}

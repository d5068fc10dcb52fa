using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using Fsw.Astro.Arithmetic;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// The frame of every stored format: the MessagePack array [kind, version, content, CRC-32C of all that precedes it].
/// The version, the content's length and the checksum are always written in 32 bits.
/// </summary>
/// <param name="kind">A short ASCII tag.</param>
/// <param name="description">What the file is called in errors.</param>
public sealed class SealedFile(string kind, uint version, string description)
{
    private const int FieldBytes = 1 + sizeof(uint);

    private readonly byte[] _magic =
    [
        MessagePackCode.MinFixArray + 4,
        (byte)(MessagePackCode.MinFixStr + kind.Length),
        .. Encoding.ASCII.GetBytes(kind),
    ];

    private int HeaderBytes => _magic.Length + (2 * FieldBytes);

    /// <summary>Reads MessagePack that something else has vouched for, such as a signature.</summary>
    /// <exception cref="InvalidDataException">It is malformed.</exception>
    public static T ReadFields<T>(ReadOnlyMemory<byte> content, string description, FieldReader<T> read) =>
        Fields.Read(content, description, read);

    public bool IsOfKind(ReadOnlySpan<byte> file) => file.StartsWith(_magic);

    /// <summary>Whether a file is whole, but from a later program. Such a file must be left as it is.</summary>
    public bool IsNewer(ReadOnlySpan<byte> file) =>
        IsOfKind(file)
        && file.Length >= HeaderBytes + FieldBytes
        && LastWord(file) == Checksums.Crc32C(file[..^FieldBytes])
        && VersionOf(file) > version;

    public byte[] Seal(ReadOnlySpan<byte> content)
    {
        var file = new ArrayBufferWriter<byte>(HeaderBytes + content.Length + FieldBytes);
        file.Write(_magic);
        WriteField(file, MessagePackCode.UInt32, version);
        WriteField(file, MessagePackCode.Bin32, (uint)content.Length);
        file.Write(content);
        WriteField(file, MessagePackCode.UInt32, Checksums.Crc32C(file.WrittenSpan));
        return file.WrittenSpan.ToArray();
    }

    /// <summary>Opens a file and reads its content as MessagePack.</summary>
    /// <exception cref="InvalidDataException">It cannot be opened, or its content is malformed.</exception>
    public T Read<T>(ReadOnlyMemory<byte> file, FieldReader<T> read) => Fields.Read(Open(file), description, read);

    /// <summary>The content of a whole, undamaged file.</summary>
    /// <exception cref="InvalidDataException">The file is of another kind, cut short, damaged or too new.</exception>
    public ReadOnlyMemory<byte> Open(ReadOnlyMemory<byte> file)
    {
        var bytes = file.Span;
        if (bytes.IsEmpty)
            throw new InvalidDataException($"not a {description}: the file is empty");
        if (!bytes.StartsWith(_magic) && !_magic.AsSpan().StartsWith(bytes))
            throw new InvalidDataException($"not a {description}: it does not start with the tag \"{kind}\"");
        if (bytes.Length < HeaderBytes)
        {
            throw new InvalidDataException(
                $"the {description} is truncated: {bytes.Length} bytes, less than its header"
            );
        }

        long expectedBytes = HeaderBytes + (long)LastWord(bytes[..HeaderBytes]) + FieldBytes;
        if (bytes.Length != expectedBytes)
        {
            string cause = bytes.Length < expectedBytes ? "truncated" : "damaged";
            throw new InvalidDataException(
                $"the {description} is {cause}: {bytes.Length:N0} bytes, expected {expectedBytes:N0}"
            );
        }

        uint computed = Checksums.Crc32C(bytes[..^FieldBytes]);
        if (computed != LastWord(bytes) || bytes[^FieldBytes] != MessagePackCode.UInt32)
        {
            throw new InvalidDataException(
                $"the {description} is damaged: its checksum is {computed:x8}, expected {LastWord(bytes):x8}"
            );
        }

        uint fileVersion = VersionOf(bytes);
        if (fileVersion != version)
        {
            throw new InvalidDataException(
                $"the {description} has format version {fileVersion}, and this program reads version {version}"
            );
        }

        return file[HeaderBytes..^FieldBytes];
    }

    private static uint LastWord(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32BigEndian(bytes[^sizeof(uint)..]);

    private uint VersionOf(ReadOnlySpan<byte> file) => LastWord(file[..(_magic.Length + FieldBytes)]);

    private static void WriteField(ArrayBufferWriter<byte> file, byte code, uint value)
    {
        var field = file.GetSpan(FieldBytes);
        field[0] = code;
        BinaryPrimitives.WriteUInt32BigEndian(field[1..], value);
        file.Advance(FieldBytes);
    }
}

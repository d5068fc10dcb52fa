using System.Globalization;
using System.Text;
using Fsw.Astro;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Dictionary;

public enum FieldKind
{
    /// <summary>An unsigned whole number.</summary>
    Whole,

    /// <summary>A whole number that is a name, and so is shown in hexadecimal.</summary>
    Identifier,

    /// <summary>A byte that stands for one of the field's labels.</summary>
    Choice,

    /// <summary>An IEEE 754 double.</summary>
    Number,

    /// <summary>Microseconds of Unix time, with 0 for none.</summary>
    Time,

    /// <summary>A 16-bit length, then UTF-8.</summary>
    Text,

    Binary,
}

/// <summary>One value of a message. Its name ends in its unit, if it has one.</summary>
/// <param name="Bytes">Its width. For text, that of its length.</param>
public sealed record Field(string Name, FieldKind Kind, int Bytes, IReadOnlyList<string> Labels)
{
    /// <summary>Longer text is cut, so that every packet fits one datagram.</summary>
    public const int MostTextBytes = 600;

    public static Field Whole(string name, int bytes) => new(name, FieldKind.Whole, bytes, []);

    public static Field Identifier(string name, int bytes) => new(name, FieldKind.Identifier, bytes, []);

    public static Field Choice(string name, params string[] labels) => new(name, FieldKind.Choice, 1, labels);

    public static Field Flag(string name) => Choice(name, "no", "yes");

    public static Field Number(string name) => new(name, FieldKind.Number, 8, []);

    public static Field Time(string name) => new(name, FieldKind.Time, 8, []);

    public static Field Text(string name) => new(name, FieldKind.Text, 2, []);

    public static Field Binary(string name, int bytes) => new(name, FieldKind.Binary, bytes, []);

    public string Show(object value) =>
        (Kind, value) switch
        {
            (FieldKind.Identifier, 0UL) or (FieldKind.Time, Instant { UnixMicroseconds: 0 }) => "none",
            (FieldKind.Identifier, ulong id) => id.ToString($"x{2 * Bytes}", CultureInfo.InvariantCulture),
            (FieldKind.Choice, ulong choice) => Labels[(int)choice],
            (_, double number) => number.ToString("0.####", CultureInfo.InvariantCulture),
            (_, byte[] bytes) => Convert.ToHexStringLower(bytes),
            _ => $"{value}",
        };

    /// <summary>The value in the one type that this kind of field holds.</summary>
    internal object Normalise(object value) =>
        Kind switch
        {
            FieldKind.Number => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            FieldKind.Time => (Instant)value,
            FieldKind.Text => $"{value}" is var text && text.Length > MostTextBytes / 2
                ? text[..(MostTextBytes / 2)]
                : text,
            FieldKind.Binary => value is byte[] bytes && bytes.Length == Bytes
                ? bytes
                : throw new ArgumentException($"{Name} takes {Bytes} bytes.", nameof(value)),
            _ => Math.Min(Convert.ToUInt64(value, CultureInfo.InvariantCulture), ulong.MaxValue >> (64 - (8 * Bytes))),
        };

    internal void Write(OctetWriter writer, object value) =>
        _ = value switch
        {
            ulong whole => writer.Whole(whole, Bytes),
            double number => writer.Whole(BitConverter.DoubleToUInt64Bits(number), Bytes),
            Instant time => writer.Whole((ulong)time.UnixMicroseconds, Bytes),
            string text => writer
                .Whole((ulong)Encoding.UTF8.GetByteCount(text), Bytes)
                .Bytes(Encoding.UTF8.GetBytes(text)),
            _ => writer.Bytes((byte[])value),
        };

    internal object Read(ref OctetReader reader)
    {
        if (Kind == FieldKind.Binary)
            return reader.Bytes(Bytes).ToArray();
        ulong whole = reader.Whole(Bytes);
        return Kind switch
        {
            FieldKind.Number => BitConverter.UInt64BitsToDouble(whole),

            // Text goes to a terminal, where control characters would act.
            FieldKind.Text => string.Concat(
                Encoding
                    .UTF8.GetString(reader.Bytes((int)whole))
                    .Select(letter => char.IsControl(letter) ? ' ' : letter)
            ),
            FieldKind.Time => whole <= Instant.LastUnixSecond * 1_000_000
                ? new Instant((long)whole)
                : throw new InvalidDataException($"{Name} is after the year 9999"),
            FieldKind.Choice when whole >= (ulong)Labels.Count => throw new InvalidDataException(
                $"{Name} is {whole}, expected 0 to {Labels.Count - 1}"
            ),
            _ => whole,
        };
    }
}

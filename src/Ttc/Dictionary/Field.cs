using System.Globalization;
using System.Text;
using System.Text.Unicode;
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
    public const int MaxTextBytes = 600;

    /// <summary>The same as <see cref="MaxTextBytes"/>.</summary>
    public const int MostTextBytes = MaxTextBytes;

    private const ulong MaxUnixMicroseconds = Instant.LastUnixSecond * TimeSpan.MicrosecondsPerSecond;

    /// <summary>
    /// What an amount is in. It is empty for any other field, and null if neither the name nor the declaration says.
    /// </summary>
    public string? Unit
    {
        get => field ?? (Kind is FieldKind.Whole or FieldKind.Number ? FieldUnits.OfName(Name) : FieldUnits.None);
        private init;
    }

    /// <summary>Null for any value that fits. A command's handler checks it, and the codec does not.</summary>
    public FieldRange? Range { get; private init; }

    /// <summary>Whether it holds a node's number, for which the ground may have a name.</summary>
    public bool IsNode { get; internal init; }

    public IReadOnlyList<LimitAlarm> LimitAlarms { get; private init; } = Array.Empty<LimitAlarm>();

    public IReadOnlyList<LabelAlarm> LabelAlarms { get; private init; } = Array.Empty<LabelAlarm>();

    public static Field Whole(string name, int bytes) => new(name, FieldKind.Whole, bytes, []);

    public static Field Identifier(string name, int bytes) => new(name, FieldKind.Identifier, bytes, []);

    public static Field Choice(string name, params string[] labels) =>
        new(name, FieldKind.Choice, sizeof(byte), labels);

    public static Field Flag(string name) => Choice(name, "no", "yes");

    public static Field Number(string name) => new(name, FieldKind.Number, sizeof(double), []);

    public static Field Time(string name) => new(name, FieldKind.Time, sizeof(long), []);

    public static Field Text(string name) => new(name, FieldKind.Text, sizeof(ushort), []);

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

    /// <summary>A whole number that says how many.</summary>
    internal static Field Count(string name, int bytes) => Whole(name, bytes).In(FieldUnits.Count);

    /// <summary>A whole number that says which, and so has no unit.</summary>
    internal static Field Ordinal(string name, int bytes) => Whole(name, bytes).In(FieldUnits.None);

    internal Field In(string unit) => this with { Unit = unit };

    internal Field Within(decimal min, decimal max) => this with { Range = new(min, max) };

    internal Field AlarmAbove(decimal max, AlarmLevel level) =>
        this with
        {
            LimitAlarms = [.. LimitAlarms, new(level, Min: null, max)],
        };

    internal Field AlarmBelow(decimal min, AlarmLevel level) =>
        this with
        {
            LimitAlarms = [.. LimitAlarms, new(level, min, Max: null)],
        };

    internal Field AlarmOn(AlarmLevel level, params IEnumerable<string> labels)
    {
        Invariant.Check(labels.All(Labels.Contains), "an alarm is on a label that its field lacks");
        return this with { LabelAlarms = [.. LabelAlarms, .. labels.Select(label => new LabelAlarm(level, label))] };
    }

    /// <summary>The nearest value that the wire can carry and the ground can read.</summary>
    internal object Saturate(object value) =>
        value switch
        {
            Instant time => new Instant(Math.Clamp(time.UnixMicroseconds, 0, (long)MaxUnixMicroseconds)),
            int and < 0 or long and < 0 when Kind != FieldKind.Number => 0,
            _ => value,
        };

    /// <summary>The value in the one type that this kind of field holds.</summary>
    internal object Normalise(object value) =>
        Kind switch
        {
            FieldKind.Number => Convert.ToDouble(value, CultureInfo.InvariantCulture),
            FieldKind.Time => (Instant)value,
            FieldKind.Text => NormaliseText(value),
            FieldKind.Binary => NormaliseBinary(value),
            _ => NormaliseWhole(value),
        };

    internal void Write(OctetWriter writer, object value)
    {
        switch (value)
        {
            case ulong whole:
                writer.WriteUnsigned(whole, Bytes);
                break;
            case double number:
                writer.WriteUnsigned(BitConverter.DoubleToUInt64Bits(number), Bytes);
                break;
            case Instant time:
                writer.WriteUnsigned((ulong)time.UnixMicroseconds, Bytes);
                break;
            case string text:
                byte[] utf8 = Encoding.UTF8.GetBytes(text);
                writer.WriteUnsigned((ulong)utf8.Length, Bytes);
                writer.WriteBytes(utf8);
                break;
            default:
                writer.WriteBytes((byte[])value);
                break;
        }
    }

    internal object Read(ref OctetReader reader)
    {
        if (Kind == FieldKind.Binary)
            return reader.ReadBytes(Bytes).ToArray();
        ulong whole = reader.ReadUnsigned(Bytes);
        return Kind switch
        {
            FieldKind.Number => BitConverter.UInt64BitsToDouble(whole),
            FieldKind.Text => ReadText(ref reader, textBytes: (int)whole),
            FieldKind.Time => ToTime(whole),
            FieldKind.Choice => ToChoice(whole),
            _ => whole,
        };
    }

    private static string NormaliseText(object value)
    {
        string text = $"{value}";

        // The encoder stops before the first character that does not fit whole.
        Span<byte> utf8 = stackalloc byte[MaxTextBytes];
        Utf8.FromUtf16(text, utf8, out int fittingChars, out _);
        return text[..fittingChars];
    }

    private static string ReadText(ref OctetReader reader, int textBytes)
    {
        var utf8 = reader.ReadBytes(textBytes);
        string text = Encoding.UTF8.GetString(utf8);

        // Text goes to a terminal, where control characters would act.
        return string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    private byte[] NormaliseBinary(object value)
    {
        if (value is not byte[] bytes || bytes.Length != Bytes)
            throw new ArgumentException($"{Name} takes {Bytes} bytes.", nameof(value));
        return bytes;
    }

    /// <summary>A number that is too large for the field becomes the largest that fits.</summary>
    private ulong NormaliseWhole(object value)
    {
        ulong whole = Convert.ToUInt64(value, CultureInfo.InvariantCulture);
        int spareBits = 8 * (sizeof(ulong) - Bytes);
        return Math.Min(whole, ulong.MaxValue >> spareBits);
    }

    private Instant ToTime(ulong microseconds)
    {
        if (microseconds > MaxUnixMicroseconds)
            throw new InvalidDataException($"{Name} is after the year 9999");
        return new((long)microseconds);
    }

    private ulong ToChoice(ulong choice)
    {
        if (choice >= (ulong)Labels.Count)
            throw new InvalidDataException($"{Name} is {choice}, expected 0 to {Labels.Count - 1}");
        return choice;
    }
}

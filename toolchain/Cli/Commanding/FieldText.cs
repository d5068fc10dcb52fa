using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>Reads the value of a command's field as an operator types it.</summary>
internal static class FieldText
{
    private const int BitsPerByte = 8;
    private const int HexDigitsPerByte = 2;

    /// <summary>What the operator should type, for the help and for errors.</summary>
    public static string Expected(Field field) =>
        field.Kind switch
        {
            FieldKind.Whole when field.IsNode => "a node's number, or with --network its name",
            FieldKind.Whole => $"a whole number up to {MaxValue(field)}",
            FieldKind.Identifier or FieldKind.Binary => $"{HexDigits(field)} hexadecimal digits",
            FieldKind.Choice => string.Join(" or ", field.Labels),
            FieldKind.Time => $"\"now\", or {UtcText.Expected}",
            FieldKind.Number => "a number",
            _ => "text",
        };

    /// <exception cref="UsageException">The text is no value of the field.</exception>
    public static object Parse(Field field, string typed, NodeNames names)
    {
        string text = typed.Trim().ToLowerInvariant();
        object? value = field.Kind switch
        {
            FieldKind.Whole when field.IsNode => ParseNode(field, typed, names),
            FieldKind.Whole => ParseUnsigned(field, text, NumberStyles.Integer),
            FieldKind.Identifier => ParseUnsigned(field, text, NumberStyles.AllowHexSpecifier),
            FieldKind.Binary => ParseBinary(field, text),
            FieldKind.Choice => ParseChoice(field, text),
            FieldKind.Time => ParseTime(text),
            FieldKind.Number => ParseNumber(text),
            _ => text,
        };
        if (value is null)
            throw new UsageException($"{field.Name} is \"{typed}\", expected {Expected(field)}");
        return value;
    }

    private static ulong MaxValue(Field field)
    {
        int unusedBits = BitsPerByte * (sizeof(ulong) - field.Bytes);
        return ulong.MaxValue >> unusedBits;
    }

    private static int HexDigits(Field field) => HexDigitsPerByte * field.Bytes;

    private static ulong? ParseUnsigned(Field field, string text, NumberStyles style)
    {
        bool isNumber = ulong.TryParse(text, style, null, out ulong number);
        return isNumber && number <= MaxValue(field) ? number : null;
    }

    private static ulong ParseNode(Field field, string typed, NodeNames names) =>
        (ulong?)names.Find(typed)
        ?? ParseUnsigned(field, typed, NumberStyles.Integer)
        ?? throw new UsageException($"{field.Name} is \"{typed}\", which is no node; {NamesOption.Hint(names, typed)}");

    private static byte[]? ParseBinary(Field field, string text)
    {
        bool isHex = text.Length == HexDigits(field) && text.All(char.IsAsciiHexDigit);
        return isHex ? Convert.FromHexString(text) : null;
    }

    private static int? ParseChoice(Field field, string text)
    {
        int choice = field.Labels.ToList().IndexOf(text);
        return choice >= 0 ? choice : null;
    }

    private static Instant? ParseTime(string text)
    {
        // The daemon takes time 0 to mean as soon as it can.
        if (text == "now")
            return default(Instant);
        return UtcText.TryParse(text, out var time) ? time : null;
    }

    private static double? ParseNumber(string text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, null, out double number);
        return isNumber && double.IsFinite(number) ? number : null;
    }
}

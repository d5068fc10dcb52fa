using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>The type of a field. XTCE has one family of types for telemetry, and a like one for commands.</summary>
internal sealed class XtceTypes
{
    private const int ChoiceBits = 8;
    private const int NumberBits = 64;

    // An older daemon cut text by characters, and so could pass the limit.
    private const int MaxStringBits = 2 * DataUnits.BitsPerByte * Field.MaxTextBytes;

    // The sizes in which a ground system holds a whole number, whatever its size in a packet.
    private const int NarrowIntegerBits = 32;
    private const int WideIntegerBits = 64;

    private const double MicrosecondS = 1.0 / TimeSpan.MicrosecondsPerSecond;

    private readonly string _family;

    private XtceTypes(string family) => _family = family;

    public static XtceTypes Parameter { get; } = new("Parameter");

    public static XtceTypes Argument { get; } = new("Argument");

    public XElement Of(string name, Field field)
    {
        int bits = DataUnits.BitsPerByte * field.Bytes;
        var type = field.Kind switch
        {
            FieldKind.Choice => Choice(name, field.Labels, firstValue: 0),
            FieldKind.Number => Number(name, field.Range),
            FieldKind.Binary => Binary(name, bits),
            FieldKind.Text => Text(name),
            FieldKind.Time => Time(name, bits, MicrosecondS, "The epoch itself stands for none, or for now."),
            _ => Whole(name, bits, field.Range),
        };
        if (!string.IsNullOrEmpty(field.Unit))
            type.AddFirst(Element("UnitSet", Element("Unit", field.Unit)));

        // An argument may share its field with a report, but only a parameter has alarms.
        if (this == Parameter)
            type.Add(XtceLimits.Alarm(field));
        return type;
    }

    /// <param name="range">Null for all that fits.</param>
    public XElement Whole(string name, int bits, FieldRange? range = null)
    {
        // The ends of a range in XTCE are signed, so one cannot span 64 bits.
        if (bits < WideIntegerBits)
            range ??= new(0, (1L << bits) - 1);
        return Integer(name, bits, WholeEncoding(bits), ValidRange(range));
    }

    /// <summary>The CRC-16 of all of a packet before it.</summary>
    public XElement Crc(string name)
    {
        var crc = Element(
            "CRC",
            Attribute("width", HeaderBits.Crc),
            Attribute("reference", "start"),
            Attribute("bitsFromReference", 0),
            Element("Polynomial", "1021"),
            Element("InitRemainder", "FFFF")
        );
        var encoding = WholeEncoding(HeaderBits.Crc);
        encoding.Add(Element("ErrorDetectCorrect", crc));
        return Integer(name, HeaderBits.Crc, encoding);
    }

    /// <summary>A count of ticks of Unix time.</summary>
    public XElement Time(string name, int bits, double tickS, string? description = null)
    {
        var encoding = Element(
            "Encoding",
            Attribute("units", "seconds"),
            Attribute("scale", tickS),
            WholeEncoding(bits)
        );
        var epoch = Element("ReferenceTime", Element("Epoch", "UNIX"));
        return Type("AbsoluteTime", name, Description(description), encoding, epoch);
    }

    public XElement Choice(string name, IEnumerable<string> labels, int firstValue)
    {
        var enumerations = labels.Select((label, at) => Enumeration(label, firstValue + at));
        return Type("Enumerated", name, WholeEncoding(ChoiceBits), Element("EnumerationList", enumerations));
    }

    private static XElement WholeEncoding(int bits) =>
        Element("IntegerDataEncoding", SizeInBits(bits), Attribute("encoding", "unsigned"));

    private static XElement Enumeration(string label, int value) =>
        Element("Enumeration", Attribute("value", value), Attribute("label", label));

    private XElement Integer(string name, int bits, params XElement?[] content)
    {
        int heldBits = bits > NarrowIntegerBits ? WideIntegerBits : NarrowIntegerBits;
        return Type("Integer", name, Attribute("signed", false), SizeInBits(heldBits), content);
    }

    private XElement? ValidRange(FieldRange? range)
    {
        if (range is null)
            return null;
        var validRange = XtceLimits.ValidRange(range);
        return this == Argument ? Element("ValidRangeSet", validRange) : validRange;
    }

    private XElement Number(string name, FieldRange? range)
    {
        var encoding = Element("FloatDataEncoding", SizeInBits(NumberBits));
        return Type("Float", name, SizeInBits(NumberBits), encoding, ValidRange(range));
    }

    private XElement Binary(string name, int bits)
    {
        var size = Element("SizeInBits", Element("FixedValue", bits));
        return Type("Binary", name, Element("BinaryDataEncoding", size));
    }

    private XElement Text(string name)
    {
        var lengthInBytes = Element("ParameterInstanceRef", Attribute("parameterRef", name + LengthSuffix));
        var bytesToBits = Element("LinearAdjustment", Attribute("slope", DataUnits.BitsPerByte));
        var length = Element("DynamicValue", lengthInBytes, bytesToBits);
        var size = Element("Variable", Attribute("maxSizeInBits", MaxStringBits), length);
        return Type("String", name, Element("StringDataEncoding", Attribute("encoding", "UTF-8"), size));
    }

    private XElement Type(string kind, string name, params object?[] content) =>
        Element($"{kind}{_family}Type", Name(name), content);
}

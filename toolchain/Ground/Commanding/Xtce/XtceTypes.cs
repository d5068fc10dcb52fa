using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>The type of a field. XTCE has one family of types for telemetry, and a like one for commands.</summary>
internal sealed class XtceTypes
{
    private const int ChoiceBits = 8;
    private const int NumberBits = 64;
    private const int MaxStringBits = 2 * DataUnits.BitsPerByte * Field.MaxTextBytes;

    // The sizes in which a ground system holds a whole number, whatever its size in a packet.
    private const int NarrowIntegerBits = 32;
    private const int WideIntegerBits = 64;

    private readonly string _family;

    private XtceTypes(string family) => _family = family;

    public static XtceTypes Parameter { get; } = new("Parameter");

    public static XtceTypes Argument { get; } = new("Argument");

    public XElement Of(string name, Field field)
    {
        int bits = DataUnits.BitsPerByte * field.Bytes;
        return field.Kind switch
        {
            FieldKind.Choice => Choice(name, field.Labels),
            FieldKind.Number => Number(name),
            FieldKind.Binary => Binary(name, bits),
            FieldKind.Text => Text(name),
            FieldKind.Time => Whole(name, bits, "Microseconds of Unix time"),
            _ => Whole(name, bits),
        };
    }

    public XElement Whole(string name, int bits, string? description = null)
    {
        int heldBits = bits > NarrowIntegerBits ? WideIntegerBits : NarrowIntegerBits;
        return Type(
            "Integer",
            name,
            Attribute("signed", false),
            SizeInBits(heldBits),
            Description(description),
            WholeEncoding(bits)
        );
    }

    private static XElement WholeEncoding(int bits) =>
        Element("IntegerDataEncoding", SizeInBits(bits), Attribute("encoding", "unsigned"));

    private static XElement Enumeration(string label, int value) =>
        Element("Enumeration", Attribute("value", value), Attribute("label", label));

    private XElement Choice(string name, IEnumerable<string> labels) =>
        Type("Enumerated", name, WholeEncoding(ChoiceBits), Element("EnumerationList", labels.Select(Enumeration)));

    private XElement Number(string name) =>
        Type("Float", name, SizeInBits(NumberBits), Element("FloatDataEncoding", SizeInBits(NumberBits)));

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

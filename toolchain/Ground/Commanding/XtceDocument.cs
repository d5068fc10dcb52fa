using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ground.Commanding;

/// <summary>The dictionary as XTCE 1.2. A ground system must still fill in a command's length, count, signature and CRC.</summary>
public static class XtceDocument
{
    private const string LengthSuffix = "_bytes";

    private static readonly XNamespace Xtce = "http://www.omg.org/spec/XTCE/20180204";

    private static readonly (string Name, int Bits)[] TelemetryHeader =
    [
        ("version", 3),
        ("type", 1),
        ("secondary_header", 1),
        ("apid", 11),
        ("sequence_flags", 2),
        ("sequence_count", 14),
        ("length", 16),
        ("pus_version", 4),
        ("time_status", 4),
        ("service", 8),
        ("subtype", 8),
        ("message_count", 16),
        ("destination", 16),
        ("time_code", 8),
        ("time_seconds", 32),
        ("time_fraction", 24),
    ];

    public static string Write()
    {
        MessageType[] downlinked = [.. Reports.All, .. Events.All];
        (string Name, int Bits)[] framing = [.. TelemetryHeader, ("id", 8 * MessageType.IdBytes), ("crc", 16)];
        var parameters = downlinked
            .SelectMany(type => WireFields(type).Select(field => (Name: NameOf(type, field), Field: field)))
            .ToList();
        var system = Element(
            "SpaceSystem",
            [("name", "Fsw")],
            Element(
                "TelemetryMetaData",
                [],
                Element(
                    "ParameterTypeSet",
                    [],
                    framing.Select(field => WholeType("Parameter", field.Name, field.Bits)),
                    parameters.Select(each => TypeOf("Parameter", each.Name, each.Field))
                ),
                Element(
                    "ParameterSet",
                    [],
                    framing
                        .Select(field => field.Name)
                        .Concat(parameters.Select(each => each.Name))
                        .Select(name => Element("Parameter", [("name", name), ("parameterTypeRef", name)]))
                ),
                Element("ContainerSet", [], BaseContainers(downlinked), downlinked.Select(Container))
            ),
            Element(
                "CommandMetaData",
                [],
                Element(
                    "ArgumentTypeSet",
                    [],
                    Commands.All.SelectMany(type =>
                        type.Fields.Select(field => TypeOf("Argument", NameOf(type, field), field))
                    )
                ),
                Element("MetaCommandSet", [], Commands.All.Select(Command))
            )
        );
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{system}\n";
    }

    // A text's length is a parameter of its own, which then sizes the string.
    private static IEnumerable<Field> WireFields(MessageType type) =>
        type.Fields.SelectMany(field =>
            field.Kind == FieldKind.Text
                ? [Field.Whole(field.Name + LengthSuffix, field.Bytes), field]
                : new[] { field }
        );

    private static string NameOf(MessageType type, Field field) => $"{ContainerName(type)}_{field.Name}";

    private static string ContainerName(MessageType type) =>
        type.Service == Events.Service ? $"event_{type.Name}" : type.Name;

    private static IEnumerable<XElement> BaseContainers(MessageType[] types) =>
        [
            Element(
                "SequenceContainer",
                [("name", "pus"), ("abstract", true)],
                Entries(TelemetryHeader.Select(field => field.Name))
            ),
            .. types
                .Where(type => type.Id is not null)
                .Select(type => type.Service)
                .Distinct()
                .Select(service =>
                    Element(
                        "SequenceContainer",
                        [("name", $"service_{service}"), ("abstract", true)],
                        Entries(["id"]),
                        Base("pus", ("apid", Apids.Pus), ("service", service))
                    )
                ),
        ];

    private static XElement Container(MessageType type) =>
        Element(
            "SequenceContainer",
            [("name", ContainerName(type)), ("shortDescription", type.Meaning)],
            Entries(WireFields(type).Select(field => NameOf(type, field)).Append("crc")),
            type.Id is { } id
                ? Base($"service_{type.Service}", ("subtype", type.Subtype), ("id", id))
                : Base("pus", ("apid", Apids.Pus), ("service", type.Service), ("subtype", type.Subtype))
        );

    private static XElement Entries(IEnumerable<string> names) =>
        Element("EntryList", [], names.Select(name => Element("ParameterRefEntry", [("parameterRef", name)])));

    private static XElement Base(string container, params (string Parameter, int Value)[] restrictions) =>
        Element(
            "BaseContainer",
            [("containerRef", container)],
            Element(
                "RestrictionCriteria",
                [],
                Element(
                    "ComparisonList",
                    [],
                    restrictions.Select(each =>
                        Element("Comparison", [("parameterRef", each.Parameter), ("value", each.Value)])
                    )
                )
            )
        );

    private static XElement Command(MessageType type)
    {
        byte[] header = new Telecommand(Apids.Pus, 0, type.Service, type.Subtype, []).Encode()[..^2];
        header.AsSpan(SpacePacket.HeaderBytes - 2, 2).Clear();
        var arguments = type.Fields.Select(field =>
            Element("Argument", [("name", field.Name), ("argumentTypeRef", NameOf(type, field))])
        );
        return Element(
            "MetaCommand",
            [("name", type.Name), ("shortDescription", type.Meaning)],
            type.Fields.Length > 0 ? Element("ArgumentList", [], arguments) : null,
            Element(
                "CommandContainer",
                [("name", type.Name)],
                Element(
                    "EntryList",
                    [],
                    Element(
                        "FixedValueEntry",
                        [
                            ("name", "header"),
                            ("binaryValue", Convert.ToHexString(header)),
                            ("sizeInBits", 8 * header.Length),
                        ]
                    ),
                    type.Fields.Select(field => Element("ArgumentRefEntry", [("argumentRef", field.Name)]))
                )
            )
        );
    }

    /// <param name="use">"Parameter" or "Argument".</param>
    private static XElement TypeOf(string use, string name, Field field) =>
        field.Kind switch
        {
            FieldKind.Choice => Element(
                $"Enumerated{use}Type",
                [("name", name)],
                WholeEncoding(8),
                Element(
                    "EnumerationList",
                    [],
                    field.Labels.Select((label, value) => Element("Enumeration", [("value", value), ("label", label)]))
                )
            ),
            FieldKind.Number => Element(
                $"Float{use}Type",
                [("name", name), ("sizeInBits", 64)],
                Element("FloatDataEncoding", [("sizeInBits", 64)])
            ),
            FieldKind.Binary => Element(
                $"Binary{use}Type",
                [("name", name)],
                Element("BinaryDataEncoding", [], Element("SizeInBits", [], Element("FixedValue", [], 8 * field.Bytes)))
            ),
            FieldKind.Text => Element(
                $"String{use}Type",
                [("name", name)],
                Element(
                    "StringDataEncoding",
                    [("encoding", "UTF-8")],
                    Element(
                        "Variable",
                        [("maxSizeInBits", 16 * Field.MostTextBytes)],
                        Element(
                            "DynamicValue",
                            [],
                            Element("ParameterInstanceRef", [("parameterRef", name + LengthSuffix)]),
                            Element("LinearAdjustment", [("slope", 8)])
                        )
                    )
                )
            ),
            _ => WholeType(
                use,
                name,
                8 * field.Bytes,
                field.Kind == FieldKind.Time ? "Microseconds of Unix time" : null
            ),
        };

    private static XElement WholeType(string use, string name, int bits, string? description = null) =>
        Element(
            $"Integer{use}Type",
            [("name", name), ("signed", false), ("sizeInBits", bits > 32 ? 64 : 32), ("shortDescription", description)],
            WholeEncoding(bits)
        );

    private static XElement WholeEncoding(int bits) =>
        Element("IntegerDataEncoding", [("sizeInBits", bits), ("encoding", "unsigned")]);

    private static XElement Element(string name, (string Name, object? Value)[] attributes, params object?[] content) =>
        new(
            Xtce + name,
            attributes.Where(each => each.Value is not null).Select(each => new XAttribute(each.Name, each.Value!)),
            content
        );
}

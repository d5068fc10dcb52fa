using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>
/// The half of the XTCE that describes reports and events. Each has a container that extends the packet's header,
/// through one for its service if it starts with a number.
/// </summary>
internal static class XtceTelemetry
{
    private const string HeaderContainer = "pus";

    private static readonly (string Name, int Bits)[] Header =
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

    // The fields that belong to no one message.
    private static readonly (string Name, int Bits)[] Framing =
    [
        .. Header,
        ("id", DataUnits.BitsPerByte * MessageType.IdBytes),
        ("crc", 16),
    ];

    public static XElement MetaData()
    {
        MessageType[] types = [.. Reports.All, .. Events.All];
        (string Name, Field Field)[] fields = [.. types.SelectMany(WireFields)];
        var framingTypes = Framing.Select(each => XtceTypes.Parameter.Whole(each.Name, each.Bits));
        var fieldTypes = fields.Select(each => XtceTypes.Parameter.Of(each.Name, each.Field));
        string[] parameters = [.. Framing.Select(each => each.Name), .. fields.Select(each => each.Name)];
        return Element(
            "TelemetryMetaData",
            Element("ParameterTypeSet", framingTypes, fieldTypes),
            Element("ParameterSet", parameters.Select(Parameter)),
            Element("ContainerSet", AbstractContainers(types), types.Select(Container))
        );
    }

    /// <summary>A message's fields as they lie in its packet, each with the name of its parameter.</summary>
    private static IEnumerable<(string Name, Field Field)> WireFields(MessageType type)
    {
        foreach (var field in type.Fields)
        {
            // A text's length is a parameter of its own, which then sizes the string.
            if (field.Kind == FieldKind.Text)
            {
                var length = Field.Whole(field.Name + LengthSuffix, field.Bytes);
                yield return (NameOf(type, length), length);
            }

            yield return (NameOf(type, field), field);
        }
    }

    private static XElement Parameter(string name) =>
        Element("Parameter", Name(name), Attribute("parameterTypeRef", name));

    private static IEnumerable<XElement> AbstractContainers(MessageType[] types)
    {
        yield return AbstractContainer(HeaderContainer, Entries(Header.Select(field => field.Name)));

        var numberedServices = types.Where(type => type.Id is not null).Select(type => type.Service);
        foreach (int service in numberedServices.Distinct())
        {
            var extendsHeader = Base(HeaderContainer, ("apid", Apids.Pus), ("service", service));
            yield return AbstractContainer(ServiceContainer(service), Entries(["id"]), extendsHeader);
        }
    }

    private static XElement AbstractContainer(string name, params XElement[] content) =>
        Element("SequenceContainer", Name(name), Attribute("abstract", true), content);

    private static string ServiceContainer(int service) => $"service_{service}";

    private static XElement Container(MessageType type)
    {
        var entries = Entries(WireFields(type).Select(field => field.Name).Append("crc"));
        return Element("SequenceContainer", Name(NameOf(type)), Description(type.Meaning), entries, BaseOf(type));
    }

    private static XElement BaseOf(MessageType type)
    {
        if (type.Id is { } id)
            return Base(ServiceContainer(type.Service), ("subtype", type.Subtype), ("id", id));
        return Base(HeaderContainer, ("apid", Apids.Pus), ("service", type.Service), ("subtype", type.Subtype));
    }

    private static XElement Entries(IEnumerable<string> parameters)
    {
        var entries = parameters.Select(name => Element("ParameterRefEntry", Attribute("parameterRef", name)));
        return Element("EntryList", entries);
    }

    /// <summary>Says that a container extends another, in packets whose parameters have certain values.</summary>
    private static XElement Base(string container, params (string Parameter, int Value)[] restrictions)
    {
        var comparisons = restrictions.Select(each => Comparison(each.Parameter, each.Value));
        var criteria = Element("RestrictionCriteria", Element("ComparisonList", comparisons));
        return Element("BaseContainer", Attribute("containerRef", container), criteria);
    }

    private static XElement Comparison(string parameter, int value) =>
        Element("Comparison", Attribute("parameterRef", parameter), Attribute("value", value));
}

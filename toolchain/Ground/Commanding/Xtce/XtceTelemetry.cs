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

    /// <param name="groundParameters">Those that no packet holds.</param>
    public static XElement MetaData(IEnumerable<XtceItem> groundParameters)
    {
        MessageType[] types = [.. Reports.All, .. Events.All];
        XtceItem[] inPackets = [.. XtceHeader.Fields, .. XtceHeader.EventLead, .. types.SelectMany(Body)];

        // Some, such as the CRC, stand in many containers.
        XtceItem[] telemetered = [.. inPackets.DistinctBy(parameter => parameter.Type)];
        XtceItem[] local = [.. groundParameters];
        return Element(
            "TelemetryMetaData",
            Element("ParameterTypeSet", telemetered.Concat(local).Select(parameter => parameter.Type)),
            Element("ParameterSet", telemetered.Select(Parameter), local.Select(LocalParameter)),
            Element("ContainerSet", AbstractContainers(types), types.Select(Container))
        );
    }

    /// <summary>A message's parameters as they lie in its packet, up to its end.</summary>
    private static IEnumerable<XtceItem> Body(MessageType type)
    {
        foreach (var (at, field) in type.Fields.Index())
        {
            // A text's length is a parameter of its own, which then sizes the string.
            if (field.Kind == FieldKind.Text)
                yield return Item(type, Field.Whole(field.Name + LengthSuffix, field.Bytes));
            yield return Item(type, field);

            bool isRequestId = type.Service == Reports.Accepted.Service && at == 0;
            if (isRequestId)
                yield return XtceHeader.RequestCount;
        }

        yield return XtceHeader.Crc;
    }

    private static XtceItem Item(MessageType type, Field field)
    {
        string name = NameOf(type, field);
        return new(name, XtceTypes.Parameter.Of(name, field));
    }

    private static XElement Parameter(XtceItem parameter) =>
        Element(
            "Parameter",
            Name(parameter.Name),
            Attribute("parameterTypeRef", parameter.TypeName),
            Description(parameter.Description)
        );

    private static XElement LocalParameter(XtceItem parameter)
    {
        var element = Parameter(parameter);
        element.Add(Element("ParameterProperties", Attribute("dataSource", "local")));
        return element;
    }

    private static IEnumerable<XElement> AbstractContainers(MessageType[] types)
    {
        yield return AbstractContainer(HeaderContainer, Entries(XtceHeader.Fields));

        var numberedServices = types.Where(type => type.Id is not null).Select(type => type.Service);
        foreach (int service in numberedServices.Distinct())
        {
            var entries = Entries(service == Events.Service ? XtceHeader.EventLead : [XtceHeader.Id]);
            var extendsHeader = Base(HeaderContainer, ("apid", Apids.Pus), ("service", service));
            yield return AbstractContainer(ServiceContainer(service), entries, extendsHeader);
        }
    }

    private static XElement AbstractContainer(string name, params XElement[] content) =>
        Element("SequenceContainer", Name(name), Attribute("abstract", true), content);

    private static string ServiceContainer(int service) => $"service_{service}";

    private static XElement Container(MessageType type)
    {
        var response = type.Response.Length > 0 ? Element("LongDescription", type.Response) : null;
        var meaning = Description(type.Meaning);
        return Element("SequenceContainer", Name(NameOf(type)), meaning, response, Entries(Body(type)), BaseOf(type));
    }

    private static XElement BaseOf(MessageType type)
    {
        if (type.Id is { } id)
            return Base(ServiceContainer(type.Service), ("subtype", type.Subtype), ("id", id));
        return Base(HeaderContainer, ("apid", Apids.Pus), ("service", type.Service), ("subtype", type.Subtype));
    }

    private static XElement Entries(IEnumerable<XtceItem> parameters) => Element("EntryList", parameters.Select(Entry));

    private static XElement Entry(XtceItem parameter)
    {
        var entry = Element("ParameterRefEntry", Attribute("parameterRef", parameter.Name));
        if (parameter.OffsetBits != 0)
            entry.Add(Element("LocationInContainerInBits", Element("FixedValue", parameter.OffsetBits)));
        return entry;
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

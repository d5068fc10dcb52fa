using System.Xml;
using System.Xml.Linq;
using Fsw.Astro;

namespace Fsw.Ground.Sky.Tables;

/// <summary>The XML form of an OEM (CCSDS 505.0-B), alone or within an NDM, in any namespace.</summary>
internal sealed class OemXml(string path)
{
    public static List<OemSegment> Parse(string text, string path)
    {
        var xml = new OemXml(path);
        XElement[] messages = [.. xml.Load(text).Descendants().Where(element => NameOf(element) == "OEM")];
        if (messages.Length == 0)
            throw new InvalidDataException($"{path}:1: found XML with no <oem>, expected an OEM");
        foreach (var message in messages)
        {
            if (message.Attribute("version") is { } version)
                OemParser.CheckVersion(xml.LineOf(message), version.Value.Trim());
        }

        var bodies = messages.SelectMany(message => Children(message, "BODY"));
        return [.. bodies.SelectMany(body => Children(body, "SEGMENT")).Select(xml.ReadSegment)];
    }

    private static string NameOf(XElement element) => element.Name.LocalName.ToUpperInvariant();

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase));

    private XDocument Load(string text)
    {
        try
        {
            using var reader = OrbitLimits.OpenXml(text, path);
            return XDocument.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InvalidDataException($"{path}:{error.LineNumber}: its XML is damaged: {error.Message}", error);
        }
    }

    private OemSegment ReadSegment(XElement segment)
    {
        var metadata = new OemMetadata(LineOf(segment));
        foreach (var entry in Child(segment, "metadata").Elements().Where(entry => NameOf(entry) != "COMMENT"))
            metadata.Add(NameOf(entry), LineOf(entry));
        return new(metadata, [.. Children(Child(segment, "data"), "stateVector").Select(ReadState)]);
    }

    private OemState ReadState(XElement state)
    {
        Vector3D Vector(string suffix, string units) =>
            new(
                Number(state, "X" + suffix, units),
                Number(state, "Y" + suffix, units),
                Number(state, "Z" + suffix, units)
            );

        return new(LineOf(Child(state, "EPOCH")), Vector("", "km"), Vector("_DOT", "km/s"));
    }

    private double Number(XElement state, string name, string units)
    {
        var element = Child(state, name);
        var line = LineOf(element);
        string stated = element.Attribute("units")?.Value ?? units;
        if (!stated.Equals(units, StringComparison.OrdinalIgnoreCase))
            throw line.Error($"{name} is in {stated}, expected {units}");
        return line.ReadNumber(line.Text);
    }

    private XElement Child(XElement parent, string name) =>
        Children(parent, name).FirstOrDefault()
        ?? throw LineOf(parent).Error($"<{parent.Name.LocalName}> has no <{name}>");

    private TableLine LineOf(XElement element)
    {
        string value = element.HasElements ? "" : element.Value.Trim().ToUpperInvariant();
        return new(path, ((IXmlLineInfo)element).LineNumber, value);
    }
}

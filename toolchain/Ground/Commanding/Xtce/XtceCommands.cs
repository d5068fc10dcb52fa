using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>The half of the XTCE that describes the commands.</summary>
internal static class XtceCommands
{
    private const int CrcBytes = 2;

    // The last field of the primary header.
    private const int LengthBytes = 2;

    public static XElement MetaData() =>
        Element(
            "CommandMetaData",
            Element("ArgumentTypeSet", Commands.All.SelectMany(ArgumentTypes)),
            Element("MetaCommandSet", Commands.All.Select(Command))
        );

    private static IEnumerable<XElement> ArgumentTypes(MessageType type) =>
        type.Fields.Select(field => XtceTypes.Argument.Of(NameOf(type, field), field));

    private static XElement Command(MessageType type)
    {
        var arguments = type.Fields.Select(field => Argument(type, field));
        var argumentList = type.Fields.Length > 0 ? Element("ArgumentList", arguments) : null;
        var entries = Element("EntryList", HeaderEntry(type), type.Fields.Select(ArgumentEntry));
        var container = Element("CommandContainer", Name(type.Name), entries);
        return Element("MetaCommand", Name(type.Name), Description(type.Meaning), argumentList, container);
    }

    private static XElement Argument(MessageType type, Field field) =>
        Element("Argument", Name(field.Name), Attribute("argumentTypeRef", NameOf(type, field)));

    private static XElement ArgumentEntry(Field field) =>
        Element("ArgumentRefEntry", Attribute("argumentRef", field.Name));

    /// <summary>The packet's headers, with zeros for the count and the length.</summary>
    private static XElement HeaderEntry(MessageType type)
    {
        byte[] emptyCommand = new Telecommand(Apids.Pus, 0, type.Service, type.Subtype, []).Encode();
        byte[] header = emptyCommand[..^CrcBytes];
        header.AsSpan(SpacePacket.HeaderBytes - LengthBytes, LengthBytes).Clear();
        return Element(
            "FixedValueEntry",
            Name("header"),
            Attribute("binaryValue", Convert.ToHexString(header)),
            SizeInBits(DataUnits.BitsPerByte * header.Length)
        );
    }
}

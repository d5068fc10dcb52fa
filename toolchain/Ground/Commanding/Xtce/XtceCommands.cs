using System.Xml.Linq;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>
/// The half of the XTCE that describes the commands. Each extends one that holds the headers and the verifiers, and
/// adds its fields and its trailer.
/// </summary>
internal sealed class XtceCommands(XtceForm form, XtceVerifiers verifiers)
{
    private const string BaseCommand = "pus_command";
    private const string HeaderContainer = "header";
    private const int Unsegmented = 0b11;
    private const int PusVersion = 2;

    private const int SignatureBytes = LinkKey.TrailerBytes - LinkKey.CounterBytes;

    private static readonly XtceItem SequenceCount = Filled(
        "sequence_count",
        HeaderBits.SequenceCount,
        "The ground system counts its commands here. The reports of service 1 name the count."
    );

    private static readonly XtceItem AcknowledgementFlags = Whole("acknowledgement_flags", HeaderBits.PusFlags) with
    {
        Description = "The reports of success that are wanted, added up: 1 for acceptance and 8 for completion.",
        InitialValue = Telecommand.AllReports,
    };

    private static readonly XtceItem SourceId = Filled(
        "source_id",
        HeaderBits.GroundId,
        "Who sends it. The answers have this as their destination."
    );

    // A command's own fields share one list of names with these.
    private static readonly XtceItem Length = Whole("packet_length", HeaderBits.Length);
    private static readonly XtceItem Service = Whole("pus_service", HeaderBits.Service);
    private static readonly XtceItem Subtype = Whole("pus_subtype", HeaderBits.Subtype);
    private static readonly XtceItem[] Header =
    [
        SequenceCount,
        Length,
        AcknowledgementFlags,
        Service,
        Subtype,
        SourceId,
    ];

    private static readonly XtceItem Counter = Filled(
        "link_counter",
        DataUnits.BitsPerByte * LinkKey.CounterBytes,
        "The ground system fills in a number above that of every command before."
    );

    private static readonly XtceItem Signature = new(
        "signature",
        XtceTypes.Argument.Of("signature", Field.Binary("signature", SignatureBytes))
    )
    {
        Description = "The ground system fills in the HMAC-SHA-256, under the link's key, of every byte before.",
        InitialValue = Convert.ToHexString(new byte[SignatureBytes]),
    };

    private static readonly XtceItem Crc = new("crc", XtceTypes.Argument.Crc("crc"))
    {
        Description = "The ground system fills in the CRC of every byte before.",
        InitialValue = 0,
    };

    private XtceItem[] Trailer =>
        form switch
        {
            XtceForm.Hmac => [Counter, Signature, Crc],
            XtceForm.Sdls => [Crc],
            _ => [],
        };

    public XElement MetaData()
    {
        XtceItem[] arguments = [.. Header, .. Trailer, .. Commands.All.SelectMany(Fields)];
        return Element(
            "CommandMetaData",
            Element("ArgumentTypeSet", arguments.Select(argument => argument.Type)),
            Element("MetaCommandSet", Base(), Commands.All.Select(Command))
        );
    }

    private static XtceItem Whole(string name, int bits) => new(name, XtceTypes.Argument.Whole(name, bits));

    private static XtceItem Filled(string name, int bits, string description) =>
        Whole(name, bits) with
        {
            Description = description,
            InitialValue = 0,
        };

    private static IEnumerable<XtceItem> Fields(MessageType type) =>
        type.Fields.Select(field => new XtceItem(field.Name, XtceTypes.Argument.Of(NameOf(type, field), field)));

    private static XElement? ArgumentList(XtceItem[] arguments) =>
        arguments.Length > 0 ? Element("ArgumentList", arguments.Select(Argument)) : null;

    private static XElement Argument(XtceItem argument) =>
        Element(
            "Argument",
            Name(argument.Name),
            Attribute("argumentTypeRef", argument.TypeName),
            Attribute("initialValue", argument.InitialValue),
            Description(argument.Description)
        );

    private static XElement Entry(XtceItem argument) =>
        Element("ArgumentRefEntry", Attribute("argumentRef", argument.Name));

    private static XElement Fixed(string name, int bits, int value)
    {
        string hex = $"{value:X}";
        string wholeBytes = hex.PadLeft(2 * (int)Math.Ceiling((double)bits / DataUnits.BitsPerByte), '0');
        return Element("FixedValueEntry", Name(name), Attribute("binaryValue", wholeBytes), SizeInBits(bits));
    }

    private static XElement Assignment(XtceItem argument, int value) =>
        Element("ArgumentAssignment", Attribute("argumentName", argument.Name), Attribute("argumentValue", value));

    private XElement Base()
    {
        var entries = Element(
            "EntryList",
            Fixed("version", HeaderBits.Version, 0),
            Fixed("type", HeaderBits.Flag, 1),
            Fixed("secondary_header", HeaderBits.Flag, 1),
            Fixed("apid", HeaderBits.Apid, Apids.Pus),
            Fixed("sequence_flags", HeaderBits.SequenceFlags, Unsegmented),
            Entry(SequenceCount),
            Entry(Length),
            Fixed("pus_version", HeaderBits.PusVersion, PusVersion),
            Entry(AcknowledgementFlags),
            Entry(Service),
            Entry(Subtype),
            Entry(SourceId)
        );
        var container = Element("CommandContainer", Name(HeaderContainer), entries);
        var isAbstract = Attribute("abstract", true);
        return Element("MetaCommand", Name(BaseCommand), isAbstract, ArgumentList(Header), container, verifiers.Set());
    }

    private XElement Command(MessageType type)
    {
        var assignments = Element(
            "ArgumentAssignmentList",
            Assignment(Length, LengthOf(type)),
            Assignment(Service, type.Service),
            Assignment(Subtype, type.Subtype)
        );
        var extendsBase = Element("BaseMetaCommand", Attribute("metaCommandRef", BaseCommand), assignments);

        XtceItem[] arguments = [.. Fields(type), .. Trailer];
        var entries = Element("EntryList", arguments.Select(Entry));
        var extendsHeader = Element("BaseContainer", Attribute("containerRef", HeaderContainer));
        var container = Element("CommandContainer", Name(type.Name), entries, extendsHeader);
        var meaning = Description(type.Meaning);
        return Element("MetaCommand", Name(type.Name), meaning, extendsBase, ArgumentList(arguments), container);
    }

    /// <summary>The header's length field, which is the bytes after it less one.</summary>
    private int LengthOf(MessageType type)
    {
        bool hasFixedLength = type.Id is null && type.Fields.All(field => field.Kind != FieldKind.Text);
        Invariant.Check(hasFixedLength, "a command has text or a leading number, which its XTCE would lack");
        int argumentBytes = type.Fields.Sum(field => field.Bytes) + (form == XtceForm.Hmac ? LinkKey.TrailerBytes : 0);
        byte[] packet = new Telecommand(Apids.Pus, 0, type.Service, type.Subtype, new byte[argumentBytes]).Encode();
        return packet.Length - SpacePacket.HeaderBytes - 1;
    }
}

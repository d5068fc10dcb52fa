using System.Text;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Cfdp;

/// <summary>The wire form of CFDP version 2 (CCSDS 727.0-B-5), without PDU CRCs, large files or segment metadata.</summary>
public static class PduCodec
{
    private const int Version = 0x20;
    private const int FileDataFlag = 0x10;
    private const int TowardSenderFlag = 0x08;
    private const int UnacknowledgedFlag = 0x04;
    private const int ActiveStatus = 1;

    // A Finished PDU's delivery code and file status.
    private const int CompleteAndRetained = 0b010;
    private const int IncompleteAndDiscarded = 0b100;

    public static byte[] Encode(Pdu pdu)
    {
        var body = Body(pdu).Written;
        bool towardSender = pdu is NakPdu or FinishedPdu or AckPdu { Acknowledged: Directive.EndOfFile };
        var (source, number, destination, entityBytes, numberBytes) = pdu.Transaction;
        return new OctetWriter()
            .Byte(
                Version
                    | (pdu is FileDataPdu ? FileDataFlag : 0)
                    | (towardSender ? TowardSenderFlag : 0)
                    | (pdu.IsAcknowledgedMode ? 0 : UnacknowledgedFlag)
            )
            .Whole((ulong)body.Length, 2)
            .Byte(((entityBytes - 1) << 4) | (numberBytes - 1))
            .Whole(source, entityBytes)
            .Whole(number, numberBytes)
            .Whole(destination, entityBytes)
            .Bytes(body)
            .ToArray();
    }

    public static Pdu Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new OctetReader(bytes, "CFDP PDU");
        int flags = reader.Byte(),
            bodyBytes = (int)reader.Whole(2),
            widths = reader.Byte();
        if ((flags & 0xE3) != Version || (widths & 0x88) != 0)
        {
            throw new InvalidDataException(
                $"the CFDP header has the flags {flags:x2} and {widths:x2}, which are not supported"
            );
        }

        int entityBytes = (widths >> 4) + 1,
            numberBytes = (widths & 7) + 1;
        var transaction = new Transaction(
            reader.Whole(entityBytes),
            reader.Whole(numberBytes),
            reader.Whole(entityBytes),
            entityBytes,
            numberBytes
        );
        if (reader.Rest.Length != bodyBytes)
        {
            throw new InvalidDataException(
                $"the CFDP PDU has {reader.Rest.Length} bytes of data, expected {bodyBytes}"
            );
        }

        var pdu =
            (flags & FileDataFlag) != 0
                ? new FileDataPdu(transaction, Word(ref reader), reader.Rest.ToArray())
                : ReadDirective(ref reader, transaction);
        return pdu with { IsAcknowledgedMode = (flags & UnacknowledgedFlag) == 0 };
    }

    private static OctetWriter Body(Pdu pdu) =>
        pdu switch
        {
            FileDataPdu data => new OctetWriter().Whole(data.Offset, 4).Bytes(data.Data),
            MetadataPdu file => Name(
                Name(
                    Begin(Directive.Metadata)
                        .Byte((file.RequestsClosure ? 0x40 : 0) | file.ChecksumType)
                        .Whole(file.FileBytes, 4),
                    file.SourceName
                ),
                file.DestinationName
            ),
            EndOfFilePdu end => Begin(Directive.EndOfFile)
                .Byte((int)end.Condition << 4)
                .Whole(end.Checksum, 4)
                .Whole(end.FileBytes, 4),
            FinishedPdu done => Begin(Directive.Finished)
                .Byte(
                    ((int)done.Condition << 4)
                        | (done.Condition == Condition.NoError ? CompleteAndRetained : IncompleteAndDiscarded)
                ),
            AckPdu ack => Begin(Directive.Ack)
                .Byte(((int)ack.Acknowledged << 4) | (ack.Acknowledged == Directive.Finished ? 1 : 0))
                .Byte(((int)ack.Condition << 4) | ActiveStatus),
            NakPdu nak => nak.Missing.Aggregate(
                Begin(Directive.Nak).Whole(nak.ScopeStart, 4).Whole(nak.ScopeEnd, 4),
                (writer, gap) => writer.Whole(gap.Start, 4).Whole(gap.End, 4)
            ),
            _ => throw new ArgumentException($"{pdu.GetType().Name} has no wire form.", nameof(pdu)),
        };

    private static Pdu ReadDirective(ref OctetReader reader, Transaction transaction)
    {
        var directive = (Directive)reader.Byte();
        if (directive == Directive.Nak)
            return ReadNak(ref reader, transaction);
        int first = reader.Byte();
        return directive switch
        {
            Directive.Metadata => new MetadataPdu(transaction, Word(ref reader), Name(ref reader), Name(ref reader))
            {
                RequestsClosure = (first & 0x40) != 0,
                ChecksumType = (byte)(first & 0xF),
            },
            Directive.EndOfFile => new EndOfFilePdu(
                transaction,
                (Condition)(first >> 4),
                Word(ref reader),
                Word(ref reader)
            ),
            Directive.Finished => new FinishedPdu(transaction, (Condition)(first >> 4)),
            Directive.Ack => new AckPdu(transaction, (Directive)(first >> 4), (Condition)(reader.Byte() >> 4)),
            _ => throw new InvalidDataException($"the CFDP directive {(int)directive} is not supported"),
        };
    }

    private static NakPdu ReadNak(ref OctetReader reader, Transaction transaction)
    {
        var (scopeStart, scopeEnd) = (Word(ref reader), Word(ref reader));
        List<(uint, uint)> missing = [];
        while (!reader.Rest.IsEmpty)
            missing.Add((Word(ref reader), Word(ref reader)));
        return new(transaction, scopeStart, scopeEnd, missing);
    }

    private static OctetWriter Begin(Directive directive) => new OctetWriter().Byte((int)directive);

    private static OctetWriter Name(OctetWriter writer, string name) =>
        writer.Byte(checked((byte)name.Length)).Bytes(Encoding.Latin1.GetBytes(name));

    private static string Name(ref OctetReader reader) => Encoding.Latin1.GetString(reader.Bytes(reader.Byte()));

    private static uint Word(ref OctetReader reader) => (uint)reader.Whole(4);
}

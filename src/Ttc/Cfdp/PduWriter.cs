using System.Text;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Cfdp;

/// <summary>Writes what lies between a PDU's header and its CRC.</summary>
internal sealed class PduWriter
{
    private readonly OctetWriter _writer = new();
    private readonly int _sizeBytes;
    private readonly int _entityBytes;

    private PduWriter(Pdu pdu)
    {
        _sizeBytes = pdu.IsLargeFile ? sizeof(ulong) : sizeof(uint);
        _entityBytes = pdu.Transaction.EntityBytes;
    }

    public static byte[] BodyOf(Pdu pdu)
    {
        var body = new PduWriter(pdu);
        body.Write(pdu);
        return body._writer.ToArray();
    }

    private void Write(Pdu pdu)
    {
        switch (pdu)
        {
            case FileDataPdu data:
                WriteSize(data.Offset);
                _writer.WriteBytes(data.Data);
                break;
            case MetadataPdu metadata:
                WriteMetadata(metadata);
                break;
            case EndOfFilePdu end:
                WriteEndOfFile(end);
                break;
            case FinishedPdu finished:
                WriteFinished(finished);
                break;
            case AckPdu ack:
                WriteAck(ack);
                break;
            case NakPdu nak:
                WriteNak(nak);
                break;
            case PromptPdu prompt:
                _writer.WriteByte((int)Directive.Prompt);
                _writer.WriteByte(prompt.WantsKeepAlive ? DirectiveBits.WantsKeepAlive : 0);
                break;
            case KeepAlivePdu keepAlive:
                _writer.WriteByte((int)Directive.KeepAlive);
                WriteSize(keepAlive.Progress);
                break;
            default:
                throw new ArgumentException($"{pdu.GetType().Name} has no wire form.", nameof(pdu));
        }
    }

    private void WriteMetadata(MetadataPdu metadata)
    {
        int closure = metadata.RequestsClosure ? DirectiveBits.Closure : 0;
        _writer.WriteByte((int)Directive.Metadata);
        _writer.WriteByte(closure | metadata.ChecksumType);
        WriteSize(metadata.FileBytes);
        WriteValue(Encoding.Latin1.GetBytes(metadata.SourceName));
        WriteValue(Encoding.Latin1.GetBytes(metadata.DestinationName));
        WriteOptions(metadata.Options);
    }

    private void WriteEndOfFile(EndOfFilePdu end)
    {
        _writer.WriteByte((int)Directive.EndOfFile);
        _writer.WriteByte(Nibbles.Join((int)end.Condition, 0));
        _writer.WriteUInt32(end.Checksum);
        WriteSize(end.FileBytes);
        WriteFaultLocation(end.FaultLocation);
    }

    private void WriteFinished(FinishedPdu finished)
    {
        int delivery = finished.IsComplete ? 0 : DirectiveBits.Incomplete;
        _writer.WriteByte((int)Directive.Finished);
        _writer.WriteByte(Nibbles.Join((int)finished.Condition, delivery | (int)finished.FileStatus));
        WriteOptions(finished.FilestoreResponses);
        WriteFaultLocation(finished.FaultLocation);
    }

    private void WriteAck(AckPdu ack)
    {
        int subtype = ack.Acknowledged == Directive.Finished ? DirectiveBits.FinishedSubtype : 0;
        _writer.WriteByte((int)Directive.Ack);
        _writer.WriteByte(Nibbles.Join((int)ack.Acknowledged, subtype));
        _writer.WriteByte(Nibbles.Join((int)ack.Condition, (int)ack.Status));
    }

    private void WriteNak(NakPdu nak)
    {
        _writer.WriteByte((int)Directive.Nak);
        WriteSize(nak.ScopeStart);
        WriteSize(nak.ScopeEnd);
        foreach (var (start, end) in nak.Missing)
        {
            WriteSize(start);
            WriteSize(end);
        }
    }

    private void WriteFaultLocation(ulong? location)
    {
        if (location is not { } entity)
            return;
        int widthBytes = Math.Max(_entityBytes, Transaction.WidthOf(entity));
        _writer.WriteByte((int)TlvType.EntityId);
        _writer.WriteByte(widthBytes);
        _writer.WriteUnsigned(entity, widthBytes);
    }

    private void WriteOptions(IReadOnlyList<Tlv> options)
    {
        foreach (var option in options)
        {
            _writer.WriteByte((int)option.Type);
            WriteValue(option.Value);
        }
    }

    private void WriteValue(byte[] value)
    {
        _writer.WriteByte(checked((byte)value.Length));
        _writer.WriteBytes(value);
    }

    private void WriteSize(uint size) => _writer.WriteUnsigned(size, _sizeBytes);
}

using System.Text;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Cfdp;

/// <summary>Reads what lies between a PDU's header and its CRC.</summary>
internal ref struct PduReader(ReadOnlySpan<byte> body, Transaction transaction, bool isLargeFile)
{
    // Above the length lies the record continuation state.
    private const int SegmentMetadataLengthMask = 0x3F;

    private OctetReader _reader = new(body, "CFDP PDU");

    /// <summary>A file here has no records, so what a segment says of them is skipped.</summary>
    public FileDataPdu ReadFileData(bool hasSegmentMetadata)
    {
        if (hasSegmentMetadata)
        {
            int metadataBytes = _reader.ReadByte() & SegmentMetadataLengthMask;
            _reader.ReadBytes(metadataBytes);
        }

        uint offset = ReadSize();
        return new(transaction, offset, _reader.Rest.ToArray());
    }

    public Pdu ReadDirective()
    {
        var directive = (Directive)_reader.ReadByte();
        return directive switch
        {
            Directive.Metadata => ReadMetadata(),
            Directive.EndOfFile => ReadEndOfFile(),
            Directive.Finished => ReadFinished(),
            Directive.Ack => ReadAck(),
            Directive.Nak => ReadNak(),
            Directive.Prompt => ReadPrompt(),
            Directive.KeepAlive => new KeepAlivePdu(transaction, ReadSize()),
            _ => throw new InvalidDataException($"there is no CFDP directive {(int)directive}"),
        };
    }

    private static ulong? FaultLocationIn(Tlv[] options)
    {
        var entity = Array.Find(options, option => option.Type == TlvType.EntityId);
        if (entity is null)
            return null;
        int widthBytes = entity.Value.Length;
        if (widthBytes is 0 or > sizeof(ulong))
            throw new InvalidDataException($"the CFDP fault location has {widthBytes} bytes, expected 1 to 8");
        return new OctetReader(entity.Value, "CFDP fault location").ReadUnsigned(widthBytes);
    }

    private MetadataPdu ReadMetadata()
    {
        int codes = _reader.ReadByte();
        uint fileBytes = ReadSize();
        string sourceName = Encoding.Latin1.GetString(ReadValue());
        string destinationName = Encoding.Latin1.GetString(ReadValue());
        return new(transaction, fileBytes, sourceName, destinationName)
        {
            RequestsClosure = (codes & DirectiveBits.Closure) != 0,
            ChecksumType = (byte)Nibbles.Low(codes),
            Options = ReadOptions(),
        };
    }

    private EndOfFilePdu ReadEndOfFile()
    {
        var condition = (Condition)Nibbles.High(_reader.ReadByte());
        uint checksum = _reader.ReadUInt32();
        uint fileBytes = ReadSize();
        var options = ReadOptions();
        return new(transaction, condition, checksum, fileBytes) { FaultLocation = FaultLocationIn(options) };
    }

    private FinishedPdu ReadFinished()
    {
        int codes = _reader.ReadByte();
        var options = ReadOptions();
        return new(transaction, (Condition)Nibbles.High(codes))
        {
            IsComplete = (codes & DirectiveBits.Incomplete) == 0,
            FileStatus = (FileStatus)(codes & DirectiveBits.StatusMask),
            FilestoreResponses = Array.FindAll(options, option => option.Type == TlvType.FilestoreResponse),
            FaultLocation = FaultLocationIn(options),
        };
    }

    private AckPdu ReadAck()
    {
        var acknowledged = (Directive)Nibbles.High(_reader.ReadByte());
        if (acknowledged is not (Directive.EndOfFile or Directive.Finished))
            throw new InvalidDataException($"the CFDP ACK is of directive {(int)acknowledged}, expected 4 or 5");
        int codes = _reader.ReadByte();
        return new(transaction, acknowledged, (Condition)Nibbles.High(codes))
        {
            Status = (TransactionStatus)(codes & DirectiveBits.StatusMask),
        };
    }

    private NakPdu ReadNak()
    {
        uint scopeStart = ReadSize();
        uint scopeEnd = ReadSize();
        List<(uint, uint)> missing = [];
        while (!_reader.Rest.IsEmpty)
        {
            uint start = ReadSize();
            uint end = ReadSize();
            missing.Add((start, end));
        }

        return new(transaction, scopeStart, scopeEnd, missing);
    }

    private PromptPdu ReadPrompt()
    {
        int codes = _reader.ReadByte();
        return new(transaction, WantsKeepAlive: (codes & DirectiveBits.WantsKeepAlive) != 0);
    }

    private Tlv[] ReadOptions()
    {
        List<Tlv> options = [];
        while (!_reader.Rest.IsEmpty)
        {
            var type = (TlvType)_reader.ReadByte();
            options.Add(new(type, ReadValue().ToArray()));
        }

        return [.. options];
    }

    private ReadOnlySpan<byte> ReadValue()
    {
        int length = _reader.ReadByte();
        return _reader.ReadBytes(length);
    }

    private uint ReadSize()
    {
        ulong size = _reader.ReadUnsigned(isLargeFile ? sizeof(ulong) : sizeof(uint));
        return uint.CreateSaturating(size);
    }
}

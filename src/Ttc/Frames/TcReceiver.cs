namespace Fsw.Ttc.Frames;

public enum TcVerdict
{
    Accepted,

    /// <summary>Damaged, or not for this spacecraft and virtual channel, or not whole packets.</summary>
    Malformed,

    /// <summary>No working key has its SPI, or its MAC is wrong.</summary>
    Forged,

    /// <summary>Of type AD, and not the one that is due.</summary>
    OutOfSequence,

    /// <summary>Of type BC, and obeyed.</summary>
    Control,
}

/// <summary>What has come of one TC frame. Only an accepted one has an origin and packets.</summary>
public sealed record TcReception(TcVerdict Verdict)
{
    public FrameOrigin? Origin { get; init; }

    public IReadOnlyList<byte[]> Packets { get; init; } = [];

    /// <summary>Whether the sender runs COP-1, and waits for a CLCW.</summary>
    public bool WantsClcw { get; init; }

    /// <summary>Why a frame was malformed or forged.</summary>
    public string Cause { get; init; } = "";
}

/// <summary>
/// The spacecraft's end of the uplink: from a TC frame to authentic packets. Whether they are fresh is for the command
/// gate to say. Any thread may call it.
/// </summary>
/// <param name="findKey">The working key with an SPI, or null.</param>
public sealed class TcReceiver(FrameSettings settings, Func<int, SecurityAssociation?> findKey)
{
    private readonly Farm _farm = new(settings.TcChannel);
    private readonly Lock _farmLock = new();

    public uint Clcw
    {
        get
        {
            lock (_farmLock)
                return _farm.Clcw;
        }
    }

    public TcReception Receive(ReadOnlySpan<byte> datagram)
    {
        try
        {
            var frame = TcFrame.Decode(datagram);
            CheckAddress(frame);
            if (frame.Type != TcFrameType.Control)
                return ReceiveData(frame);

            // SDLS does not protect these. They bear only on frames of type AD.
            PassesFarm(frame);
            return new(TcVerdict.Control) { WantsClcw = true };
        }
        catch (InvalidDataException error)
        {
            return new(TcVerdict.Malformed) { Cause = error.Message };
        }
    }

    private static TcReception Forged(string cause) => new(TcVerdict.Forged) { Cause = cause };

    private static List<byte[]> Split(ReadOnlySpan<byte> data)
    {
        var packets = PacketZone.TakePackets(ref data);
        if (!data.IsEmpty)
            throw new InvalidDataException($"the TC frame ends in {data.Length} bytes that are not a whole packet");
        packets.RemoveAll(packet => PacketZone.ApidOf(packet) == PacketZone.IdleApid);
        return packets;
    }

    private void CheckAddress(TcFrame frame)
    {
        if (frame.SpacecraftId != settings.SpacecraftId)
        {
            throw new InvalidDataException(
                $"the spacecraft id is {frame.SpacecraftId}, expected {settings.SpacecraftId}"
            );
        }

        if (frame.Channel != settings.TcChannel)
            throw new InvalidDataException($"the virtual channel is {frame.Channel}, expected {settings.TcChannel}");
    }

    private TcReception ReceiveData(TcFrame frame)
    {
        byte[] segmentHeader = settings.HasSegmentHeader ? [.. frame.Data.Take(1)] : [];
        var secured = frame.Data.AsSpan(segmentHeader.Length);
        var (spi, iv) = Sdls.ReadHeader(secured);
        if (findKey(spi) is not { } key)
            return Forged($"no working key has SPI {spi}");
        if (iv.GoesDown)
            return Forged("the IV starts with a 1 bit, which is kept for telemetry");
        byte[]? data = Sdls.Process(key, [.. TcFrame.MaskedHeader(frame.Channel), .. segmentHeader], secured);
        if (data is null)
            return Forged($"the MAC is not that of key {spi}, with its service and the standard mask");

        if (segmentHeader is [byte flags] && (flags & TcFrame.Unsegmented) != TcFrame.Unsegmented)
            throw new InvalidDataException("the TC frame holds a segment of a packet, expected whole packets");
        var packets = Split(data);
        bool wantsClcw = frame.Type == TcFrameType.Sequenced;
        if (!PassesFarm(frame))
            return new(TcVerdict.OutOfSequence) { WantsClcw = wantsClcw };
        return new(TcVerdict.Accepted)
        {
            Origin = new(spi, iv),
            Packets = packets,
            WantsClcw = wantsClcw,
        };
    }

    private bool PassesFarm(TcFrame frame)
    {
        lock (_farmLock)
            return _farm.Accept(frame);
    }
}

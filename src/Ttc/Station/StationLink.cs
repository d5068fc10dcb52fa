using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>A packet that has come down.</summary>
internal abstract record Reception;

/// <param name="Report">Null for one from a later version, which still has its place among the others.</param>
/// <param name="IsAddressed">Whether it names this station. The first release's daemon names none.</param>
internal sealed record ReportReception(int SequenceCount, Message? Report, bool IsAddressed) : Reception;

internal sealed record PduReception(Pdu Pdu) : Reception;

/// <summary>An event, which has already gone to <see cref="StationLink.EventReceived"/>.</summary>
internal sealed record EventReception(Message Event) : Reception;

/// <summary>A command as it goes up, each time.</summary>
/// <param name="RequestId">By which its reports will name it.</param>
internal sealed record SealedCommand(uint RequestId, ulong Counter, byte[] Datagram, double SealedAtS);

/// <summary>
/// A ground station's packets: it counts and seals those that go up, sorts those that come down, and gives up when
/// the spacecraft is silent for too long.
/// </summary>
internal sealed class StationLink(IRadio radio, ILinkSecurity security, StationSettings settings)
{
    private static readonly MessageType[] Downlinked = [.. Reports.All, .. Events.All];

    private readonly Instant _start = radio.Now;
    private readonly ushort _sourceId = settings.SourceId != 0 ? settings.SourceId : DrawSourceId();
    private readonly StationCounter _counter = new(radio, LeapS(2 * settings.LightTimeS));
    private readonly Queue<byte[]> _opened = [];
    private ushort _commandCount;
    private ushort _fileCount;
    private double _silentSinceS;

    public Action<Instant, Message>? EventReceived { get; set; }

    /// <summary>Names the far end in errors.</summary>
    public string Name => radio.Name;

    /// <summary>Seconds since the link was made.</summary>
    public double NowS => radio.Now.SecondsSince(_start);

    public int FileSegmentBytes => security.FileSegmentBytes;

    public double RoundTripS => 2 * settings.LightTimeS;

    public double RepeatS => FileSender.RepeatS(RoundTripS);

    public static (Instant Time, Message Message) Decode(ReadOnlySpan<byte> packet)
    {
        var telemetry = Telemetry.Decode(packet);
        return (telemetry.Time!.Value, MessageIn(telemetry));
    }

    /// <summary>Reads a file of packets that stand end to end, and gives the events that it knows.</summary>
    public static List<(Instant Time, Message Message)> DecodeEvents(ReadOnlySpan<byte> file)
    {
        List<(Instant Time, Message Message)> events = [];
        while (!file.IsEmpty)
        {
            // A header ends in the length of the data, less one.
            var reader = new OctetReader(file, "file of events");
            _ = reader.ReadUInt32();
            int packetBytes = SpacePacket.HeaderBytes + reader.ReadUInt16() + 1;
            var telemetry = Telemetry.Decode(file[..Math.Min(packetBytes, file.Length)]);
            if (telemetry.Service == Events.Service && KnownMessageIn(telemetry) is { } raised)
                events.Add((telemetry.Time!.Value, raised));
            file = file[packetBytes..];
        }

        return events;
    }

    /// <summary>Counts the spacecraft's silence from now, and gives that time.</summary>
    public double RestartTimeout()
    {
        _silentSinceS = NowS;
        return _silentSinceS;
    }

    public ulong NextCounter() => _counter.Next();

    /// <summary>Makes every later counter higher than the board's.</summary>
    public void CatchUpWith(ulong boardCounter) => _counter.CatchUpWith(boardCounter);

    public SealedCommand Seal(Message command)
    {
        var type = command.Type;
        var packet = new Telecommand(Apids.Pus, _commandCount, type.Service, type.Subtype, command.Encode())
        {
            SourceId = _sourceId,
        };
        _commandCount++;
        ulong counter = NextCounter();
        return new SealedCommand(packet.RequestId, counter, security.Seal(packet.Encode(), counter), NowS);
    }

    public void Send(SealedCommand command) => radio.Send(command.Datagram);

    /// <summary>Sends a PDU, and gives the size of its datagram in bytes.</summary>
    public int Send(Pdu pdu)
    {
        byte[] data = PduCodec.Encode(pdu);
        var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, _fileCount, data);
        _fileCount++;
        ulong counter = NextCounter();
        byte[] datagram = security.Seal(PusFrame.EncodeChecked(packet), counter);
        radio.Send(datagram);
        return datagram.Length;
    }

    /// <summary>The next packet, or null if none that can be read comes in time.</summary>
    /// <exception cref="TimeoutException">The spacecraft has been silent for too long.</exception>
    public Reception? Listen(double untilS)
    {
        double silentS = NowS - _silentSinceS;
        if (silentS > (2 * RoundTripS) + settings.PatienceS)
        {
            throw new TimeoutException(
                $"no answer from {radio.Name} in {silentS:0} s; "
                    + "check the address, and that the key is the one in its configuration"
            );
        }

        try
        {
            if (_opened.Count == 0)
                OpenNextDatagram(untilS);
            return _opened.TryDequeue(out byte[]? packet) ? Receive(packet) : null;
        }
        catch (InvalidDataException)
        {
            // Noise, or a packet from a later version. Whatever was lost is asked for again.
            return null;
        }
    }

    private static double LeapS(double roundTripS) => roundTripS + FileSender.RepeatS(roundTripS);

    // Two stations that come to the same counter must still send different packets, or one is taken for a repeat.
    private static ushort DrawSourceId() => (ushort)RandomNumberGenerator.GetInt32(1, ushort.MaxValue + 1);

    private static Message MessageIn(Telemetry telemetry) =>
        Message.Decode(Downlinked, telemetry.Service, telemetry.Subtype, telemetry.Data);

    private static Message? KnownMessageIn(Telemetry telemetry)
    {
        try
        {
            return MessageIn(telemetry);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private void OpenNextDatagram(double untilS)
    {
        double waitS = Math.Max(0, untilS - NowS);
        byte[]? datagram = radio.Receive(waitS);
        if (datagram is null)
            return;
        foreach (byte[] packet in security.Open(datagram))
            _opened.Enqueue(packet);
    }

    private Reception? Receive(byte[] bytes)
    {
        var packet = PusFrame.DecodeChecked(bytes, isCommand: false);
        if (packet.Apid == Apids.Files)
        {
            RestartTimeout();
            return new PduReception(PduCodec.Decode(packet.Data));
        }

        var telemetry = Telemetry.Decode(bytes);
        bool isAddressed = telemetry.DestinationId == _sourceId;
        if (!isAddressed && telemetry.DestinationId != 0)
            return null;

        // Periodic reports come whether or not the spacecraft hears this station.
        if (isAddressed || telemetry.Service != Reports.HousekeepingService)
            RestartTimeout();
        if (telemetry.Service == Events.Service)
        {
            var raised = MessageIn(telemetry);
            EventReceived?.Invoke(telemetry.Time!.Value, raised);
            return new EventReception(raised);
        }

        var report = KnownMessageIn(telemetry);
        if (report?.Type == Reports.Stale)
            CatchUpWith(report.Whole("highest_counter"));
        return new ReportReception(packet.SequenceCount, report, isAddressed);
    }
}

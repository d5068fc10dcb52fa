using Fsw.Astro;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>A packet that has come down.</summary>
internal abstract record Reception;

internal sealed record ReportReception(int SequenceCount, Message Report) : Reception;

internal sealed record PduReception(Pdu Pdu) : Reception;

/// <summary>An event, which has already gone to <see cref="StationLink.EventReceived"/>.</summary>
internal sealed record EventReception : Reception;

/// <summary>
/// A ground station's packets: it counts and signs those that go up, sorts those that come down, and gives up when
/// the spacecraft is silent for too long.
/// </summary>
internal sealed class StationLink(IRadio radio, LinkKey key, StationSettings settings)
{
    private static readonly MessageType[] Downlinked = [.. Reports.All, .. Events.All];

    private readonly Instant _start = radio.Now;
    private ulong _counter;
    private ushort _commandCount;
    private ushort _fileCount;
    private double _silentSinceS;

    public Action<Instant, Message>? EventReceived { get; set; }

    /// <summary>Seconds since the link was made.</summary>
    public double NowS => radio.Now.SecondsSince(_start);

    public double RoundTripS => 2 * settings.LightTimeS;

    public static (Instant Time, Message Message) Decode(ReadOnlySpan<byte> packet)
    {
        var telemetry = Telemetry.Decode(packet);
        var message = Message.Decode(Downlinked, telemetry.Service, telemetry.Subtype, telemetry.Data);
        return (telemetry.Time!.Value, message);
    }

    /// <summary>Counts the spacecraft's silence from now, and gives that time.</summary>
    public double RestartTimeout()
    {
        _silentSinceS = NowS;
        return _silentSinceS;
    }

    public ulong NextCounter()
    {
        // The time in microseconds rises from one run of the program to the next, with no file to keep.
        _counter = Math.Max(_counter + 1, (ulong)radio.Now.UnixMicroseconds);
        return _counter;
    }

    /// <summary>Makes every later counter higher than the board's.</summary>
    public void CatchUpWith(ulong boardCounter)
    {
        ulong bounded = Math.Min(boardCounter, long.MaxValue);
        _counter = Math.Max(_counter, bounded);
    }

    /// <summary>Sends a command, and gives the id by which its reports will name it.</summary>
    public uint Send(Message command)
    {
        var type = command.Type;
        var packet = new Telecommand(Apids.Pus, _commandCount, type.Service, type.Subtype, command.Encode());
        _commandCount++;
        ulong counter = NextCounter();
        radio.Send(key.Sign(packet, counter));
        return packet.RequestId;
    }

    /// <summary>Sends a PDU, and gives the size of its packet in bytes.</summary>
    public int Send(Pdu pdu)
    {
        byte[] data = PduCodec.Encode(pdu);
        var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, _fileCount, data);
        _fileCount++;
        ulong counter = NextCounter();
        byte[] signed = key.Sign(packet, counter);
        radio.Send(signed);
        return signed.Length;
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

        double waitS = Math.Max(0, untilS - NowS);
        byte[]? bytes = radio.Receive(waitS);
        if (bytes is null)
            return null;
        try
        {
            return Receive(bytes);
        }
        catch (InvalidDataException)
        {
            // Noise, or a packet from a later version. Whatever was lost is asked for again.
            return null;
        }
    }

    private Reception Receive(byte[] bytes)
    {
        var packet = PusFrame.DecodeChecked(bytes, isCommand: false);
        RestartTimeout();
        if (packet.Apid == Apids.Files)
            return new PduReception(PduCodec.Decode(packet.Data));

        var (time, message) = Decode(bytes);
        if (message.Type.Service != Events.Service)
            return new ReportReception(packet.SequenceCount, message);
        EventReceived?.Invoke(time, message);
        return new EventReception();
    }
}

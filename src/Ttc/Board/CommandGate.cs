using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>
/// Command acceptance: lets through only packets that are whole, authentic, fresh and not too many, and counts the
/// others.
/// </summary>
/// <param name="lastCounter">That of the last command to have run, before any restart.</param>
public sealed class CommandGate(LinkKey key, ulong lastCounter)
{
    public const int MaxPacketBytes = 2048;

    /// <summary>The same as <see cref="MaxPacketBytes"/>.</summary>
    public const int MostPacketBytes = MaxPacketBytes;

    public const int CommandsPerS = 50;
    public const int CommandBurst = 200;

    private ulong _lastCounter = lastCounter;

    // The rate limit is a token bucket, from which each command takes one.
    private double _tokens = CommandBurst;
    private double _filledAtS;

    private long _accepted;
    private long _malformed;
    private long _forged;
    private long _replayed;
    private long _tooFast;

    public Message Counts => Reports.Uplink.With(_accepted, _malformed, _forged, _replayed, _tooFast);

    /// <summary>
    /// Gives null for a packet that deserves no answer: one would tell a stranger that somebody is listening.
    /// </summary>
    public Arrival? Admit(ReadOnlySpan<byte> bytes, double monotonicS)
    {
        try
        {
            return AdmitPacket(bytes, monotonicS);
        }
        catch (InvalidDataException)
        {
            _malformed++;
            return null;
        }
    }

    /// <summary>Counts a file's PDU that belongs to a transfer from the past.</summary>
    public void CountReplay() => _replayed++;

    private static Message DecodeCommand(Telecommand packet)
    {
        int argumentBytes = Math.Max(0, packet.Arguments.Length - LinkKey.TrailerBytes);
        var arguments = packet.Arguments.AsSpan(0, argumentBytes);
        return Message.Decode(Commands.All, packet.Service, packet.Subtype, arguments);
    }

    private Arrival? AdmitPacket(ReadOnlySpan<byte> bytes, double monotonicS)
    {
        if (bytes.Length > MaxPacketBytes)
            throw new InvalidDataException("the packet is too long");
        var packet = PusFrame.DecodeChecked(bytes, isCommand: true);
        if (key.Verify(bytes) is not { } counter)
        {
            _forged++;
            return null;
        }

        if (packet.Apid == Apids.Pus)
            return AdmitCommand(Telecommand.Decode(bytes), counter, monotonicS);
        if (packet.Apid != Apids.Files)
            throw new InvalidDataException($"APID {packet.Apid} is not in use");
        var pdu = PduCodec.Decode(packet.Data.AsSpan(..^LinkKey.TrailerBytes));
        return new FileArrival(counter, pdu);
    }

    private Arrival AdmitCommand(Telecommand packet, ulong counter, double monotonicS)
    {
        RejectedArrival Reject(FailureCode code, string cause) =>
            new(counter, Reports.Rejected.With(packet.RequestId, code, _lastCounter, cause));

        if (counter <= _lastCounter)
        {
            _replayed++;
            return Reject(FailureCode.Replayed, $"the counter is {counter}, expected more than {_lastCounter}");
        }

        // A command that is turned away is spent too, or a copy of it could be played later.
        _lastCounter = counter;
        RefillTokens(monotonicS);
        if (_tokens < 1)
        {
            _tooFast++;
            return Reject(FailureCode.TooFast, $"more than {CommandsPerS} commands a second");
        }

        _tokens--;
        try
        {
            var command = DecodeCommand(packet);
            _accepted++;
            return new CommandArrival(counter, packet.RequestId, command);
        }
        catch (InvalidDataException error)
        {
            _malformed++;
            return Reject(FailureCode.Malformed, error.Message);
        }
    }

    private void RefillTokens(double monotonicS)
    {
        double elapsedS = Math.Max(0, monotonicS - _filledAtS);
        _tokens = Math.Min(CommandBurst, _tokens + (elapsedS * CommandsPerS));
        _filledAtS = monotonicS;
    }
}

using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>An authentic packet from the ground.</summary>
public abstract record Arrival(ulong Counter);

/// <summary>A fresh command. Its counter must be made durable before it runs.</summary>
public sealed record CommandArrival(ulong Counter, uint RequestId, Message Command) : Arrival(Counter);

/// <summary>Part of a transfer. These may come in any order, so the transfer judges the counter.</summary>
public sealed record FileArrival(ulong Counter, Pdu Pdu) : Arrival(Counter);

/// <summary>A command that is not to run, with the report that says why.</summary>
public sealed record RejectedArrival(ulong Counter, Message Report) : Arrival(Counter);

/// <summary>Lets through only packets that are whole, authentic, fresh and not too many, and counts the others.</summary>
/// <param name="lastCounter">That of the last command to have run, before any restart.</param>
public sealed class CommandGate(LinkKey key, ulong lastCounter)
{
    public const int MostPacketBytes = 2048;
    public const int CommandsPerS = 50;
    public const int CommandBurst = 200;

    private ulong _lastCounter = lastCounter;
    private double _tokens = CommandBurst;
    private double _filledAtS;
    private (long Accepted, long Malformed, long Forged, long Replayed, long TooFast) _counts;

    public Message Counts =>
        Reports.Uplink.With(_counts.Accepted, _counts.Malformed, _counts.Forged, _counts.Replayed, _counts.TooFast);

    /// <summary>Gives null for a packet that deserves no answer: one would tell a stranger that somebody is listening.</summary>
    public Arrival? Admit(ReadOnlySpan<byte> bytes, double monotonicS)
    {
        try
        {
            if (bytes.Length > MostPacketBytes)
                throw new InvalidDataException("the packet is too long");
            var packet = PusFrame.Checked(bytes, isCommand: true);
            if (key.Verify(bytes) is not { } counter)
            {
                _counts.Forged++;
                return null;
            }

            return packet.Apid switch
            {
                Apids.Files => new FileArrival(counter, PduCodec.Decode(packet.Data.AsSpan(..^LinkKey.TrailerBytes))),
                Apids.Pus => AdmitCommand(Telecommand.Decode(bytes), counter, monotonicS),
                _ => throw new InvalidDataException($"APID {packet.Apid} is not in use"),
            };
        }
        catch (InvalidDataException)
        {
            _counts.Malformed++;
            return null;
        }
    }

    /// <summary>Counts a file's PDU that belongs to a transfer from the past.</summary>
    public void CountReplay() => _counts.Replayed++;

    private Arrival AdmitCommand(Telecommand packet, ulong counter, double monotonicS)
    {
        RejectedArrival Reject(FailureCode code, string cause, ref long count)
        {
            count++;
            return new(counter, Reports.Rejected.With(packet.RequestId, code, _lastCounter, cause));
        }

        if (counter <= _lastCounter)
        {
            return Reject(
                FailureCode.Replayed,
                $"the counter is {counter}, expected more than {_lastCounter}",
                ref _counts.Replayed
            );
        }

        // A command that is turned away is spent too, or a copy of it could be played later.
        _lastCounter = counter;
        (_tokens, _filledAtS) = (
            Math.Min(CommandBurst, _tokens + (Math.Max(0, monotonicS - _filledAtS) * CommandsPerS)),
            monotonicS
        );
        if (_tokens < 1)
            return Reject(FailureCode.TooFast, $"more than {CommandsPerS} commands a second", ref _counts.TooFast);
        _tokens--;
        try
        {
            var command = Message.Decode(
                Commands.All,
                packet.Service,
                packet.Subtype,
                packet.Arguments.AsSpan(0, Math.Max(0, packet.Arguments.Length - LinkKey.TrailerBytes))
            );
            _counts.Accepted++;
            return new CommandArrival(counter, packet.RequestId, command);
        }
        catch (InvalidDataException error)
        {
            return Reject(FailureCode.Malformed, error.Message, ref _counts.Malformed);
        }
    }
}

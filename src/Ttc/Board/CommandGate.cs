using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Board;

/// <summary>
/// Command acceptance: lets through only packets that are whole, authentic, fresh and not too many, and counts the
/// others. Any thread may call <see cref="Authenticate"/>, and one at a time the rest.
/// </summary>
public sealed class CommandGate(LinkKey key, ReplayCounters counters)
{
    public const int MaxPacketBytes = 2048;

    /// <summary>The same as <see cref="MaxPacketBytes"/>.</summary>
    public const int MostPacketBytes = MaxPacketBytes;

    public const int CommandsPerS = 50;
    public const int CommandBurst = 200;

    private readonly TokenBucket _rateLimit = new(CommandsPerS, CommandBurst);

    private long _accepted;
    private long _malformed;
    private long _forged;
    private long _replayed;
    private long _tooFast;

    /// <param name="lastCounter">That of the last command to have run, before any restart.</param>
    public CommandGate(LinkKey key, ulong lastCounter)
        : this(key, CountersAfter(lastCounter)) { }

    public IUplinkSecurity SignedLink { get; } = new SignedUplink(key);

    public Message Counts => Reports.Uplink.With(_accepted, _malformed, _forged, _replayed, _tooFast);

    /// <summary>
    /// Gives null for a packet that deserves no answer: one would tell a stranger that somebody is listening.
    /// </summary>
    public Arrival? Admit(ReadOnlySpan<byte> bytes, double monotonicS) =>
        Authenticate(bytes, SignedLink) is [var packet] ? Admit(packet, monotonicS) : null;

    /// <summary>The authentic packets in a datagram. One that has none is counted.</summary>
    public IReadOnlyList<AuthenticPacket> Authenticate(ReadOnlySpan<byte> datagram, IUplinkSecurity security)
    {
        try
        {
            var packets = security.Open(datagram);
            if (packets is null)
                Interlocked.Increment(ref _forged);
            return packets ?? [];
        }
        catch (InvalidDataException)
        {
            Interlocked.Increment(ref _malformed);
            return [];
        }
    }

    /// <summary>Gives null for a packet that is neither a command nor a PDU.</summary>
    public Arrival? Admit(AuthenticPacket packet, double monotonicS)
    {
        try
        {
            return AdmitByApid(packet, monotonicS);
        }
        catch (InvalidDataException)
        {
            Interlocked.Increment(ref _malformed);
            return null;
        }
    }

    /// <summary>Counts a file's PDU that belongs to a transfer from the past.</summary>
    public void CountReplay() => _replayed++;

    private static ReplayCounters CountersAfter(ulong lastCounter)
    {
        ulong next = Math.Max(lastCounter, lastCounter + 1);
        return new([new ChannelCounters(AuthenticPacket.SignedChannel, next, NextFile: 1)], floor: 0);
    }

    private Arrival AdmitByApid(AuthenticPacket authentic, double monotonicS)
    {
        var packet = PusFrame.DecodeChecked(authentic.Bytes, isCommand: true);
        if (packet.Apid == Apids.Pus)
            return AdmitCommand(authentic, monotonicS);
        if (packet.Apid != Apids.Files)
            throw new InvalidDataException($"APID {packet.Apid} is not in use");

        var pdu = PduCodec.Decode(packet.Data);
        bool isFresh = counters.TrySpendFile(authentic);
        return new FileArrival(authentic.Counter, pdu) { IsFresh = isFresh };
    }

    private Arrival AdmitCommand(AuthenticPacket authentic, double monotonicS)
    {
        var command = Telecommand.Decode(authentic.Bytes);
        bool isFresh = counters.TrySpendCommand(authentic);
        var arrival = isFresh ? AdmitFresh(command, authentic, monotonicS) : RejectCounter(command, authentic);
        return arrival with { IsFresh = isFresh, SourceId = command.SourceId };
    }

    private RejectedArrival RejectCounter(Telecommand packet, AuthenticPacket authentic)
    {
        ulong limit = counters.LimitOf(authentic.Channel);
        string found = $"the counter is {authentic.Counter}";
        if (authentic.Counter > limit)
        {
            Interlocked.Increment(ref _malformed);
            return Reject(packet, authentic, FailureCode.Malformed, $"{found}, expected at most {limit}");
        }

        _replayed++;
        return Reject(packet, authentic, FailureCode.Replayed, $"{found}, expected more than {LastOf(authentic)}");
    }

    // A command that is turned away here has spent its counter too, or a copy of it could be played later.
    private Arrival AdmitFresh(Telecommand packet, AuthenticPacket authentic, double monotonicS)
    {
        bool isWithinRate = _rateLimit.TryTake(monotonicS);
        if (!isWithinRate && LaserOff.In(packet) is null)
        {
            _tooFast++;
            return Reject(packet, authentic, FailureCode.TooFast, $"more than {CommandsPerS} commands a second");
        }

        try
        {
            var command = Message.Decode(Commands.All, packet.Service, packet.Subtype, packet.Arguments);
            _accepted++;
            return new CommandArrival(authentic.Counter, packet.RequestId, command)
            {
                AcknowledgementFlags = packet.AcknowledgementFlags,
            };
        }
        catch (InvalidDataException error)
        {
            Interlocked.Increment(ref _malformed);
            return Reject(packet, authentic, FailureCode.Malformed, error.Message);
        }
    }

    private RejectedArrival Reject(Telecommand packet, AuthenticPacket authentic, FailureCode code, string cause) =>
        new(authentic.Counter, Reports.Rejected.With(packet.RequestId, code, LastOf(authentic), cause));

    private ulong LastOf(AuthenticPacket packet) => counters.Of(packet.Channel).LastCommand;
}

using Fsw.Daemon.Terminals;
using Fsw.Ttc.Board;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Commanding;

/// <summary>An authentic packet that waits for the node.</summary>
/// <param name="Held">The terminals that are held off for it, until the node has dealt with it.</param>
internal sealed record ScreenedPacket(AuthenticPacket Packet, IReadOnlyList<TerminalUnit> Held);

/// <summary>
/// The first look at a datagram, which needs neither the disk nor the rest of the node. It drops what is not
/// authentic, and turns lasers off at once for a fresh command that asks for that. Any thread may call it.
/// </summary>
internal sealed class UplinkScreen
{
    private readonly Lock _lock = new();
    private readonly CommandGate _gate;
    private readonly IReadOnlyList<TerminalUnit> _terminals;

    // Its own copy, which is ahead of the gate's by the packets that wait.
    private readonly ReplayCounters _seen;

    public UplinkScreen(CommandGate gate, CommandHistory history, IReadOnlyList<TerminalUnit> terminals)
    {
        _gate = gate;
        _terminals = terminals;
        _seen = new ReplayCounters(history.Counters.Channels, history.Counters.Floor);
        history.CountersRaised = Raise;
    }

    public ScreenedPacket[] Screen(ReadOnlySpan<byte> datagram, IUplinkSecurity security)
    {
        var packets = _gate.Authenticate(datagram, security);
        return [.. packets.Select(packet => new ScreenedPacket(packet, HoldFor(packet)))];
    }

    private static Telecommand? CommandIn(AuthenticPacket packet)
    {
        try
        {
            return SpacePacket.Decode(packet.Bytes).Apid == Apids.Pus ? Telecommand.Decode(packet.Bytes) : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private void Raise(ChannelCounters channel)
    {
        lock (_lock)
            _seen.Raise(channel);
    }

    private TerminalUnit[] HoldFor(AuthenticPacket packet)
    {
        if (CommandIn(packet) is not { } command)
            return [];

        // A recording must not be able to break a link.
        bool isFresh;
        lock (_lock)
            isFresh = _seen.TrySpendCommand(packet);
        if (!isFresh || LaserOff.In(command) is not { } order)
            return [];

        TerminalUnit[] held = [.. _terminals.Where(unit => order.Terminal is null || unit.Index == order.Terminal)];
        foreach (var unit in held)
            unit.Hold();
        return held;
    }
}

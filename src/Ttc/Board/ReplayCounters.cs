namespace Fsw.Ttc.Board;

/// <summary>The lowest counters that a channel still takes as fresh.</summary>
public readonly record struct ChannelCounters(int Channel, ulong NextCommand, ulong NextFile)
{
    /// <summary>The highest counter that has been spent, or 0.</summary>
    public ulong LastCommand => Math.Max(NextCommand, 1) - 1;

    /// <inheritdoc cref="LastCommand"/>
    public ulong LastFile => Math.Max(NextFile, 1) - 1;
}

/// <summary>Tells fresh packets from old ones. PDUs and commands overtake each other, so each counts apart.</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A packet is fresh at most once.</item>
/// <item>No one packet can use up the counters: there is always a higher one that would be taken.</item>
/// </list>
/// </remarks>
public sealed class ReplayCounters
{
    /// <summary>So many fit one block of the disk.</summary>
    public const int MaxChannels = 32;

    // Any counter up to this is taken. Beyond it a counter may only step on, so that it takes millions to run out.
    private const ulong MaxFreeCounter = 1UL << 62;
    private const ulong MaxStep = 1UL << 40;
    private const ulong MaxUsableCounter = MaxFreeCounter + (MaxFreeCounter / 2);

    // The one last used comes last.
    private readonly List<ChannelCounters> _channels;
    private AuthenticPacket? _lastCommand;
    private AuthenticPacket? _lastFile;

    /// <param name="floor">The lowest fresh counter on a channel that is not listed.</param>
    public ReplayCounters(IEnumerable<ChannelCounters> channels, ulong floor)
    {
        _channels = [.. channels];
        Floor = floor;
    }

    public IReadOnlyList<ChannelCounters> Channels => _channels;

    public ulong Floor { get; private set; }

    /// <summary>Whether a stored counter leaves room above it. The release stored any that it was sent.</summary>
    public static bool IsUsable(ulong counter) => counter <= MaxUsableCounter;

    public ChannelCounters Of(int channel)
    {
        int at = _channels.FindIndex(known => known.Channel == channel);
        return at < 0 ? new ChannelCounters(channel, Floor, Floor) : _channels[at];
    }

    /// <summary>The highest counter that a channel takes now.</summary>
    public ulong LimitOf(int channel)
    {
        var counters = Of(channel);
        ulong reached = Math.Min(MaxUsableCounter, Math.Max(counters.NextCommand, counters.NextFile));
        return Math.Max(MaxFreeCounter, reached + MaxStep);
    }

    /// <summary>Spends a command's counter, and says whether it was fresh.</summary>
    public bool TrySpendCommand(AuthenticPacket packet)
    {
        var counters = Of(packet.Channel);
        if (!IsFresh(packet, counters.NextCommand, _lastCommand))
            return false;

        _lastCommand = packet;
        Set(counters with { NextCommand = packet.Counter + 1 });
        return true;
    }

    /// <summary>Spends a PDU's counter, and says whether it was fresh.</summary>
    public bool TrySpendFile(AuthenticPacket packet)
    {
        var counters = Of(packet.Channel);
        if (!IsFresh(packet, counters.NextFile, _lastFile))
            return false;

        _lastFile = packet;
        Set(counters with { NextFile = packet.Counter + 1 });
        return true;
    }

    /// <summary>Takes in counters that were kept elsewhere. None goes down.</summary>
    public void Raise(ChannelCounters other)
    {
        var own = Of(other.Channel);
        ulong nextCommand = Math.Max(own.NextCommand, other.NextCommand);
        ulong nextFile = Math.Max(own.NextFile, other.NextFile);
        Set(new ChannelCounters(other.Channel, nextCommand, nextFile));
    }

    private bool IsFresh(AuthenticPacket packet, ulong next, AuthenticPacket? last)
    {
        if (packet.Counter > LimitOf(packet.Channel))
            return false;
        if (packet.Counter >= next)
            return true;

        bool sharesLastCounter = last is not null && last.Channel == packet.Channel && last.Counter == packet.Counter;
        return sharesLastCounter && packet.Place > last!.Place;
    }

    private void Set(ChannelCounters counters)
    {
        _channels.RemoveAll(known => known.Channel == counters.Channel);
        _channels.Add(counters);
        if (_channels.Count <= MaxChannels)
            return;

        // The floor stands in for the channel that has been quiet for longest.
        var dropped = _channels[0];
        _channels.RemoveAt(0);
        Floor = Math.Max(Floor, Math.Max(dropped.NextCommand, dropped.NextFile));
    }
}

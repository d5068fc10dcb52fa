using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Commanding;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Station;

namespace Fsw.Testbed.Commanding;

/// <summary>A datagram on its way up.</summary>
/// <param name="Order">What it was sent for, or null for part of a file's transfer.</param>
internal sealed record Uplinked(byte[] Bytes, Order? Order, GroundSession From);

/// <summary>One run of the ground tool, with its own clock and its own link.</summary>
internal sealed class GroundSession : IRadio, IReturnPath
{
    // Nothing that works takes so many waits, on any link that is drawn.
    private const int MaxWaitsPerProcedure = 200_000;

    private readonly CommandPath _path;
    private readonly double _clockErrorS;
    private readonly LossyChannel<byte[]> _down;
    private Order? _order;
    private byte[]? _lastSent;
    private int _waits;

    public GroundSession(
        CommandPath path,
        ChannelSettings channel,
        double clockErrorS,
        bool usesFrames,
        SeededRandom random
    )
    {
        _path = path;
        _clockErrorS = clockErrorS;
        _down = new(channel, random);
        Up = new(channel, random);

        var board = path.Board;
        ushort sourceId = (ushort)(1 + random.Below(ushort.MaxValue));
        var settings = new StationSettings(channel.DelayS) { SourceId = sourceId };
        UsesFrames = usesFrames;
        Station = usesFrames
            ? new GroundStation(this, new StationFrames(board.Frames, board.FrameKey), settings)
            : new GroundStation(this, board.Key, settings);
    }

    /// <summary>Whether it is on the frame link, and not the signed one.</summary>
    public bool UsesFrames { get; }

    public GroundStation Station { get; }

    public LossyChannel<Uplinked> Up { get; }

    /// <summary>Until this true time, nothing comes down.</summary>
    public Instant DeafUntil { get; set; }

    public string Name => "the node";

    public Instant Now => _path.TrueTime.PlusSeconds(_clockErrorS);

    public Instant? NextArrivalDown => _down.NextArrival;

    public IReadOnlyList<Message> Run(Order order)
    {
        Begin(order);
        return Station.Run(order.Command);
    }

    /// <summary>Gives the command that loads the file.</summary>
    public Message Upload(byte[] file)
    {
        Begin(order: null);
        return Station.Upload(file);
    }

    void IRadio.Send(byte[] packet)
    {
        // A question may be asked again, so only each packet of it must run at most once.
        bool isNewPacket = _lastSent is not null && !packet.AsSpan().SequenceEqual(_lastSent);
        if (isNewPacket && _order is not null && Commands.OnlyAsks(_order.Command.Type))
            _order = new Order(_order.Command);
        _lastSent = packet;
        Up.Send(new Uplinked(packet, _order, this), _path.TrueTime);
    }

    /// <exception cref="EndlessProcedureException">The procedure neither ends nor gives up.</exception>
    byte[]? IRadio.Receive(double waitS)
    {
        _waits++;
        if (_waits > MaxWaitsPerProcedure)
            throw new EndlessProcedureException();

        _path.RunUntilHeard(this, waitS);
        return _down.TryReceive(_path.TrueTime, out byte[] packet) ? packet : null;
    }

    void IReturnPath.Send(byte[] packet)
    {
        if (_path.TrueTime >= DeafUntil)
            _down.Send(packet, _path.TrueTime);
    }

    private void Begin(Order? order)
    {
        _order = order;
        _lastSent = null;
        _waits = 0;
    }
}

internal sealed class EndlessProcedureException() : Exception("it neither ends nor gives up");

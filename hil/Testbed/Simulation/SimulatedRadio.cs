using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Station;

namespace Fsw.Testbed.Simulation;

/// <summary>A command link to a simulated node. While the ground waits for a packet, the node's time runs.</summary>
public sealed class SimulatedRadio : IRadio
{
    // The node is ticked at least this often while it has a plan to schedule.
    private const double BusyStepS = 0.02;

    // Every wait moves the time on, by one tick of the clock if by no more.
    private const double MinWaitS = 1e-6;

    // The ground's patience is this long, and two round trips more.
    private const double BasePatienceS = 10;

    private readonly SimulatedNode _node;
    private readonly LossyChannel<byte[]> _up;
    private readonly LossyChannel<byte[]> _down;
    private readonly DownPath _path;

    public SimulatedRadio(SimulatedNode node, ChannelSettings? channel = null, ulong seed = 1)
    {
        var random = new SeededRandom(seed);
        channel ??= new();
        _node = node;
        _up = new(channel, random);
        _down = new(channel, random);
        _path = new(this);
        Now = node.Flight.Now;

        double roundTripS = 2 * channel.DelayS;
        var settings = new StationSettings(channel.DelayS, PatienceS: BasePatienceS + (2 * roundTripS));
        Station = new(this, node.Key, settings);
    }

    public GroundStation Station { get; }

    public string Name => $"node {_node.Node}";

    /// <summary>Keeps up with the node, whose time a flight may have moved on.</summary>
    public Instant Now
    {
        get => Instant.Later(field, _node.Flight.Now);
        private set;
    }

    /// <summary>Called with each packet just before the node gets it.</summary>
    public Action<byte[]>? Arriving { get; set; }

    /// <summary>Sends, loads and activates a packed plan or an update, and gives the plan's id.</summary>
    public uint Uplink(byte[] file, Instant at = default)
    {
        var load = Station.Upload(file);
        Station.Load(load, () => PlanUpdate.ResultIdOf(file));
        uint id = PlanUpdate.ResultIdOf(file);
        Station.Activate(id, at);
        return id;
    }

    public void Send(byte[] packet) => _up.Send(packet, Now);

    public byte[]? Receive(double waitS)
    {
        var until = Now.PlusSeconds(Math.Max(waitS, MinWaitS));
        while (true)
        {
            DeliverToNode();
            _node.Tick(Now);
            if (_down.TryReceive(Now, out byte[] packet))
                return packet;
            if (Now >= until)
                return null;
            Now = NextStop(until);
        }
    }

    private void DeliverToNode()
    {
        while (_up.TryReceive(Now, out byte[] arrived))
        {
            Arriving?.Invoke(arrived);
            _node.Flight.Receive(arrived, _path, Now.SinceJ2000S);
        }
    }

    /// <summary>When a packet next arrives or the node needs a tick, unless the wait ends first.</summary>
    private Instant NextStop(Instant until)
    {
        var next = until;
        if (_up.NextArrival is { } upArrival)
            next = Instant.Earlier(next, upArrival);
        if (_down.NextArrival is { } downArrival)
            next = Instant.Earlier(next, downArrival);
        if (_node.Flight.Job is not null)
            next = Instant.Earlier(next, Now.PlusSeconds(BusyStepS));
        return next;
    }

    private sealed class DownPath(SimulatedRadio radio) : IReturnPath
    {
        public void Send(byte[] packet) => radio._down.Send(packet, radio.Now);
    }
}

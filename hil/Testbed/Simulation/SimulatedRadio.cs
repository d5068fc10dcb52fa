using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Station;

namespace Fsw.Testbed.Simulation;

/// <summary>A command link to a simulated node. While the ground waits for a packet, the node's time runs.</summary>
public sealed class SimulatedRadio : IRadio
{
    // The node is ticked at least this often while it has a plan to schedule.
    private const double BusyStepS = 0.02;

    private readonly SimulatedNode _node;
    private readonly LossyChannel<byte[]> _up;
    private readonly LossyChannel<byte[]> _down;
    private readonly DownPath _path;

    public SimulatedRadio(SimulatedNode node, ChannelSettings? channel = null, ulong seed = 1)
    {
        var random = new SeededRandom(seed);
        channel ??= new();
        (_node, _up, _down, _path, Now) = (
            node,
            new(channel, random),
            new(channel, random),
            new(this),
            node.Flight.Now
        );
        Station = new(this, node.Key, new(channel.DelayS, PatienceS: 10 + (4 * channel.DelayS)));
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
        Station.Run(Station.Upload(file));
        uint id = PlanUpdate.ResultIdOf(file);
        Station.Run(Commands.ActivatePlan.With(id, at));
        return id;
    }

    public void Send(byte[] packet) => _up.Send(packet, Now);

    public byte[]? Receive(double waitS)
    {
        var until = Now.PlusSeconds(Math.Max(waitS, 1e-6));
        while (true)
        {
            while (_up.TryReceive(Now, out byte[] arrived))
            {
                Arriving?.Invoke(arrived);
                _node.Flight.Receive(arrived, _path, Now.SinceJ2000S);
            }

            _node.Tick(Now);
            if (_down.TryReceive(Now, out byte[] packet))
                return packet;
            if (Now >= until)
                return null;
            Now = new[]
            {
                until,
                _up.NextArrival,
                _down.NextArrival,
                _node.Flight.Job is null ? null : Now.PlusSeconds(BusyStepS),
            }
                .Min()!
                .Value;
        }
    }

    private sealed class DownPath(SimulatedRadio radio) : IReturnPath
    {
        public void Send(byte[] packet) => radio._down.Send(packet, radio.Now);
    }
}

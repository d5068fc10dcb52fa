using Fsw.Astro;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Daemon.Tests.Commanding;

/// <summary>One run of the ground tool, with a clock of its own and a link that a test can break.</summary>
internal sealed class TestStation : IRadio, IReturnPath
{
    private const double StepS = 0.02;

    // A procedure that has not ended by then never will.
    private const double DeadlineS = 600;

    private readonly SimulatedNode _node;
    private readonly double _clockErrorS;
    private readonly Instant _start;
    private readonly Queue<byte[]> _down = [];

    public TestStation(SimulatedNode node, double clockErrorS = 0, double lightTimeS = 0)
    {
        _node = node;
        _clockErrorS = clockErrorS;
        Pass(StepS);
        _start = node.Flight.Now;
        Ground = new GroundStation(this, node.Key, new StationSettings(lightTimeS));
    }

    public GroundStation Ground { get; }

    public string Name => "the node";

    public Instant Now => _node.Flight.Now.PlusSeconds(_clockErrorS);

    public bool LosesCommands { get; set; }

    public bool LosesAnswers { get; set; }

    /// <summary>Called whenever the station has waited for a step, with the time since it began.</summary>
    public Action<double>? Waited { get; set; }

    public List<byte[]> Sent { get; } = [];

    public uint Uplink(Plan plan)
    {
        byte[] file = PackedPlan.Pack(plan);
        Ground.Run(Ground.Upload(file));
        uint id = PackedPlan.IdOf(file);
        Ground.Run(Commands.ActivatePlan.With(id, default(Instant)));
        return id;
    }

    /// <summary>Gives the node one packet, and returns what it sends at once.</summary>
    public List<Telemetry> Exchange(byte[] packet)
    {
        Deliver(packet);
        return Listen(durationS: 0);
    }

    public List<Telemetry> Exchange(Telecommand command, ulong counter) => Exchange(_node.Key.Sign(command, counter));

    public List<Telemetry> Listen(double durationS)
    {
        for (int step = 0; step < durationS / StepS; step++)
            Pass(StepS);
        List<Telemetry> packets = [.. _down.Select(packet => Telemetry.Decode(packet))];
        _down.Clear();
        return packets;
    }

    void IRadio.Send(byte[] packet)
    {
        Sent.Add(packet);
        if (!LosesCommands)
            Deliver(packet);
    }

    byte[]? IRadio.Receive(double waitS)
    {
        if (_down.TryDequeue(out byte[]? packet))
            return packet;

        Pass(StepS);
        double elapsedS = _node.Flight.Now.SecondsSince(_start);
        Assert.True(elapsedS < DeadlineS, "the station goes on for ever");
        Waited?.Invoke(elapsedS);
        return null;
    }

    void IReturnPath.Send(byte[] packet)
    {
        if (!LosesAnswers)
            _down.Enqueue(packet);
    }

    private void Deliver(byte[] packet)
    {
        _node.Flight.Receive(packet, this, _node.Flight.Now.SinceJ2000S);
        Pass(1e-5);
    }

    private void Pass(double seconds) => _node.Tick(_node.Flight.Now.PlusSeconds(seconds));
}

using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.Scheduler.Packing;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Endurance;

/// <summary>Cuts a relay's power at a random disk operation, again and again, and checks that all it has acknowledged is still there.</summary>
public sealed class PowerCuts : IDisposable
{
    private const long Source = 1;
    private const long Relay = LiveTerminal.Node;
    private const long Sink = 3;

    private static readonly Endpoint Destination = new(Sink, 1);
    private static readonly AgentSettings Settings = new() { OtherNeighbours = new() { TimerMarginS = 3 } };

    private readonly SeededRandom _random;
    private readonly SimulatedNode _node;
    private readonly BundleLedger _ledger = new(3000);
    private readonly Dictionary<long, Agent> _agents = [];
    private readonly Queue<(long From, long To, byte[] Segment)> _wire = [];
    private SimulatedRadio _radio;
    private uint _loaded;
    private uint _activated;
    private uint _underWay;

    public PowerCuts(ulong seed)
    {
        _random = new(seed);
        _node = new(SimulatedNode.Settings(Relay, 1), new Ground.Scenarios.ScenarioOptions().Epoch, seed);
        _radio = new(_node);
        foreach (long id in (long[])[Source, Relay, Sink])
            StartAgent(id, id == Relay ? _node.Disk : new SimulatedDisk());
    }

    /// <summary>By what the node was doing: uplink, activation and forwarding.</summary>
    public int[] Cuts { get; } = new int[3];

    public int PlansAcknowledged { get; private set; }

    public int PlansLost { get; private set; }

    public int BundlesAcknowledged => _ledger.Acknowledged;

    public void CutOnce()
    {
        int phase = _random.Below(Cuts.Length);
        try
        {
            while (true)
            {
                Arm(phase == 0, mostChanges: 40);
                Load();
                Arm(phase == 1, mostChanges: 18);
                _radio.Station.Run(Commands.ActivatePlan.With(_loaded, _radio.Now));
                (_activated, PlansAcknowledged) = (_loaded, PlansAcknowledged + 1);
                Arm(phase == 2, mostChanges: 20);
                for (int second = 0; second < 5; second++)
                    Forward(sends: true);
            }
        }
        catch (PowerCutException)
        {
            Cuts[phase]++;
        }

        _node.Restart(_radio.Now);
        _radio = new(_node);
        StartAgent(Relay, _node.Disk);

        // A command that was not yet acknowledged may have taken effect or not.
        var state = _node.Flight.State;
        uint activated = state.Activations is [.., var last] ? last.PlanId : 0;
        bool isWhole = !_node.TakeEvents().Exists(raised => raised.Type == Events.FileCorrupt);
        if (
            !isWhole
            || (activated != _activated && activated != _loaded)
            || (state.LoadedPlanId != _loaded && state.LoadedPlanId != _underWay)
        )
        {
            PlansLost++;
        }

        (_loaded, _activated) = (state.LoadedPlanId, activated);
    }

    public int DrainAndCountLostBundles()
    {
        for (int second = 0; second < 5000 && _agents.Values.Any(agent => agent.Store.Bundles > 0); second++)
            Forward(sends: false);
        return _ledger.Missing;
    }

    public void Dispose()
    {
        foreach (var agent in _agents.Values)
            agent.Dispose();
    }

    private void Arm(bool isArmed, int mostChanges) =>
        _node.Disk.ChangesUntilCut = isArmed ? _random.Below(mostChanges) : null;

    private void Load()
    {
        byte[] packed = PackedPlan.Pack(LiveTerminal.Plan with { Seed = _random.NextBits() });
        _underWay = PackedPlan.IdOf(packed);
        _radio.Station.Run(_radio.Station.Upload(packed));
        _loaded = _underWay;
    }

    private void StartAgent(long id, SimulatedDisk disk)
    {
        var (table, start) = (new ContactTable(id), _radio.Now);
        table.Replace([
            new(Source, Relay, start, start.PlusSeconds(1e7), 1e6, 0),
            new(Relay, Sink, start, start.PlusSeconds(1e7), 1e6, 0) { FromTerminal = 1, ToTerminal = 1 },
        ]);
        table.SetLock(0, id == Relay ? Source : Relay);
        table.SetLock(1, id == Relay ? Sink : Relay);
        _agents[id] = new(Settings, table, disk, start);
    }

    // The relay makes bundles of its own too, since those have no sender that could repeat them.
    private void Forward(bool sends)
    {
        _radio.Station.Watch(1);
        if (sends)
            _ledger.TrySend(_agents[_random.OneIn(3) ? Relay : Source], Destination);
        foreach (var (id, agent) in _agents)
        {
            agent.Tick(_radio.Now, (to, segment, _) => _wire.Enqueue((id, to, segment.ToArray())));
            while (_wire.TryDequeue(out var sent))
                _agents[sent.To].Receive(sent.From, sent.Segment);
        }

        _ledger.Collect(_agents[Sink], Destination);
    }
}

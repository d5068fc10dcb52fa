using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Packing;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Endurance;

/// <summary>
/// Cuts a relay's power at a random disk operation, again and again, and checks that all it has acknowledged is still
/// there.
/// </summary>
public sealed class PowerCuts : IDisposable
{
    private const long Source = 1;
    private const long Relay = LiveTerminal.Node;
    private const long Sink = 3;

    // A cut comes before one of the first so many changes that its phase makes to the disk.
    private const int MaxUplinkChanges = 40;
    private const int MaxActivationChanges = 18;
    private const int MaxForwardingChanges = 20;

    private const int ForwardingS = 5;
    private const int MaxDrainS = 5000;
    private const int PayloadBytes = 3000;

    // The relay makes one bundle in this many itself, since those have no sender that could repeat them.
    private const int BundlesPerOwnBundle = 3;

    // Both contacts are as good as endless.
    private const double ContactS = 1e7;
    private const double ContactBitsPerS = 1e6;

    private static readonly Endpoint Destination = new(Sink, 1);
    private static readonly AgentSettings Settings = new() { OtherNeighbours = new() { TimerMarginS = 3 } };

    private readonly SeededRandom _random;
    private readonly SimulatedNode _node;
    private readonly BundleLedger _ledger = new(PayloadBytes);
    private readonly Dictionary<long, Agent> _agents = [];
    private readonly PerfectWire _wire;
    private SimulatedRadio _radio;

    // The plans whose load and whose activation were last acknowledged, and the one that was last sent.
    private uint _loadedId;
    private uint _activatedId;
    private uint _sentId;

    public PowerCuts(ulong seed)
    {
        _random = new(seed);
        _node = new(SimulatedNode.Settings(Relay, terminals: 1), new ScenarioOptions().Epoch, seed);
        _radio = new(_node);
        _wire = new(id => _agents[id]);
        StartAgent(Source, new SimulatedDisk());
        StartAgent(Relay, _node.Disk);
        StartAgent(Sink, new SimulatedDisk());
    }

    /// <summary>What the relay does, in turn, over and over.</summary>
    internal enum Phase
    {
        Uplink,
        Activation,
        Forwarding,
    }

    /// <summary>By what the node was doing: uplink, activation and forwarding.</summary>
    public int[] Cuts { get; } = new int[Enum.GetValues<Phase>().Length];

    public int PlansAcknowledged { get; private set; }

    public int PlansLost { get; private set; }

    public int BundlesAcknowledged => _ledger.Acknowledged;

    public void CutOnce()
    {
        var phase = (Phase)_random.Below(Cuts.Length);
        try
        {
            while (true)
                RunPhases(cutIn: phase);
        }
        catch (PowerCutException)
        {
            Cuts[(int)phase]++;
        }

        _node.Restart(_radio.Now);
        _radio = new(_node);
        StartAgent(Relay, _node.Disk);
        CheckPlans();
    }

    public int DrainAndCountLostBundles()
    {
        for (int second = 0; second < MaxDrainS && HoldsBundles(); second++)
            ForwardForASecond(sendsBundle: false);
        return _ledger.Missing;
    }

    public void Dispose()
    {
        foreach (var agent in _agents.Values)
            agent.Dispose();
    }

    private bool HoldsBundles() => _agents.Values.Any(agent => agent.Store.Bundles > 0);

    /// <summary>One turn of each. The cut does not come if it is drawn for later than its phase lasts.</summary>
    private void RunPhases(Phase cutIn)
    {
        ArmCut(cutIn == Phase.Uplink, MaxUplinkChanges);
        UplinkNewPlan();

        ArmCut(cutIn == Phase.Activation, MaxActivationChanges);
        _radio.Station.Run(Commands.ActivatePlan.With(_loadedId, _radio.Now));
        _activatedId = _loadedId;
        PlansAcknowledged++;

        ArmCut(cutIn == Phase.Forwarding, MaxForwardingChanges);
        for (int second = 0; second < ForwardingS; second++)
            ForwardForASecond(sendsBundle: true);
    }

    private void ArmCut(bool isArmed, int maxChanges)
    {
        if (isArmed)
            _node.Disk.ChangesUntilCut = _random.Below(maxChanges);
        else
            _node.Disk.ChangesUntilCut = null;
    }

    private void UplinkNewPlan()
    {
        // Another seed makes it another plan.
        ulong seed = _random.NextBits();
        byte[] packed = PackedPlan.Pack(LiveTerminal.Plan with { Seed = seed });
        _sentId = PackedPlan.IdOf(packed);
        var load = _radio.Station.Upload(packed);
        _radio.Station.Run(load);
        _loadedId = _sentId;
    }

    private void CheckPlans()
    {
        var state = _node.Flight.State;
        uint activatedId = state.Activations is [.., var last] ? last.PlanId : 0;
        var events = _node.TakeEvents();
        bool isCorrupt = events.Exists(raised => raised.Type == Events.FileCorrupt);

        // A command that was not yet acknowledged may have taken effect or not.
        bool activationIsRight = activatedId == _activatedId || activatedId == _loadedId;
        bool loadIsRight = state.LoadedPlanId == _loadedId || state.LoadedPlanId == _sentId;
        if (isCorrupt || !activationIsRight || !loadIsRight)
            PlansLost++;

        _loadedId = state.LoadedPlanId;
        _activatedId = activatedId;
    }

    /// <summary>Terminal 0 has the link from the source to the relay, and terminal 1 the link on to the sink.</summary>
    private void StartAgent(long id, SimulatedDisk disk)
    {
        var start = _radio.Now;
        var end = start.PlusSeconds(ContactS);
        var table = new ContactTable(id);
        table.Replace([
            new(Source, Relay, start, end, ContactBitsPerS, RangeS: 0),
            new(Relay, Sink, start, end, ContactBitsPerS, RangeS: 0) { FromTerminal = 1, ToTerminal = 1 },
        ]);
        table.SetLock(0, id == Relay ? Source : Relay);
        table.SetLock(1, id == Relay ? Sink : Relay);
        _agents[id] = new(Settings, table, disk, start);
    }

    private void ForwardForASecond(bool sendsBundle)
    {
        _radio.Station.Watch(durationS: 1);
        if (sendsBundle)
        {
            bool isRelaysOwn = _random.OneIn(BundlesPerOwnBundle);
            _ledger.TrySend(_agents[isRelaysOwn ? Relay : Source], Destination);
        }

        foreach (long id in _agents.Keys)
            _wire.Tick(id, _radio.Now);
        _ledger.Collect(_agents[Sink], Destination);
    }
}

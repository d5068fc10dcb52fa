using Fsw.Astro.Arithmetic;
using Fsw.Ground.Scenarios;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Endurance;

/// <summary>
/// Cuts a relay's power at a random disk operation, again and again, and checks that all it has acknowledged is still
/// there. A cut may spoil every sector that is being written, and some syncs fail or are slow.
/// </summary>
public sealed class PowerCuts : IDisposable
{
    // A cut comes before one of the first so many changes that its phase makes to the disk.
    private const int MaxUplinkChanges = 50;
    private const int MaxActivationChanges = 50;
    private const int MaxForwardingChanges = 60;
    private const int MaxCompactionChanges = 80;

    private const int ForwardingS = 5;
    private const int SyncsPerFailure = 30;
    private const int MaxFailuresInARow = 2;

    private readonly SeededRandom _random;
    private readonly SimulatedNode _node;
    private readonly CutCommands _commands;
    private readonly CutTraffic _traffic;

    public PowerCuts(ulong seed)
    {
        _random = new(seed);
        _node = new(SimulatedNode.Settings(LiveTerminal.Node, terminals: 1), new ScenarioOptions().Epoch, seed);
        _node.Disk.DamagesSectors = true;
        _commands = new(_node, _random);
        _traffic = new(_node.Disk, _node.Flight.Now, _random);
    }

    /// <summary>What the relay is doing when the power goes.</summary>
    internal enum Phase
    {
        Uplink,
        Activation,
        Forwarding,
        Compaction,
    }

    /// <summary>
    /// By what the node was doing: uplink, activation and forwarding. A compaction is a part of forwarding.
    /// </summary>
    public int[] Cuts { get; } = new int[(int)Phase.Forwarding + 1];

    public int CutsInCompaction { get; private set; }

    public int CutsDamagingASector { get; private set; }

    /// <summary>The cuts before which a sync had failed since the last start.</summary>
    public int CutsAfterAFailedSync { get; private set; }

    /// <summary>The cuts that came while the agent went on, and a sync of its store had not ended.</summary>
    public int CutsInASlowSync { get; private set; }

    public int PlansAcknowledged => _commands.PlansAcknowledged;

    /// <summary>The starts that lacked an acknowledged plan, switch or repair, or found a file corrupt.</summary>
    public int PlansLost => _commands.Losses;

    public int BundlesAcknowledged => _traffic.Acknowledged;

    internal double PeakStoreShare => _traffic.PeakStoreShare;

    private SimulatedDisk Disk => _node.Disk;

    public void CutOnce()
    {
        var phase = (Phase)_random.Below(Enum.GetValues<Phase>().Length);
        int failedSyncs = Disk.FailedSyncs;
        int damagedSectors = Disk.DamagedSectors;
        Disk.Syncing = FailSomeSyncs;
        try
        {
            while (true)
                RunPhases(cutIn: phase);
        }
        catch (PowerCutException)
        {
            Cuts[Math.Min((int)phase, (int)Phase.Forwarding)]++;
        }

        CutsInCompaction += _traffic.IsCompacting ? 1 : 0;
        CutsInASlowSync += _traffic.IsInSlowSync ? 1 : 0;
        CutsAfterAFailedSync += Disk.FailedSyncs > failedSyncs ? 1 : 0;
        Restart();
        CutsDamagingASector += Disk.DamagedSectors > damagedSectors ? 1 : 0;
    }

    public int DrainAndCountLostBundles() => _traffic.DrainAndCountLost();

    public void Dispose() => _traffic.Dispose();

    private void FailSomeSyncs()
    {
        bool fails = _random.OneIn(SyncsPerFailure);
        if (fails)
            Disk.SyncsToFail = 1 + _random.Below(MaxFailuresInARow);
    }

    private void Restart()
    {
        Disk.Syncing = null;
        Disk.SyncsToFail = 0;
        Disk.CountsChanges = null;
        _commands.RestartAndCheck();
        _traffic.RestartRelay();
    }

    /// <summary>The cut does not come if it is drawn for later than its phase lasts.</summary>
    private void RunPhases(Phase cutIn)
    {
        if (cutIn is Phase.Uplink or Phase.Activation)
        {
            ArmCut(cutIn == Phase.Uplink, MaxUplinkChanges);
            _commands.UplinkNewPlan();
            ArmCut(cutIn == Phase.Activation, MaxActivationChanges);
            _commands.ActivateAndCommand();
            return;
        }

        bool awaitsCompaction = cutIn == Phase.Compaction;
        Disk.CountsChanges = () => _traffic.IsCompacting == awaitsCompaction;
        ArmCut(isArmed: true, awaitsCompaction ? MaxCompactionChanges : MaxForwardingChanges);
        for (int second = 0; second < ForwardingS; second++)
            _traffic.RunASecond(sends: true);
    }

    private void ArmCut(bool isArmed, int maxChanges)
    {
        if (isArmed)
            Disk.ChangesUntilCut = _random.Below(maxChanges);
        else
            Disk.ChangesUntilCut = null;
    }
}

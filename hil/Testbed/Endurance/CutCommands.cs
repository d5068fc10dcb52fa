using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Packing;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Endurance;

/// <summary>The ground's side of <see cref="PowerCuts"/>: it commands, and checks what a start finds.</summary>
internal sealed class CutCommands(SimulatedNode node, SeededRandom random)
{
    private const int OutageS = 3600;
    private const int SearchSteps = 10;

    // Packing takes longer than all else, and the relay has forgotten a plan long before its turn comes again.
    private const int DistinctPlans = 64;

    private static readonly byte[][] Plans = [.. Enumerable.Range(1, DistinctPlans).Select(seed => Pack((ulong)seed))];

    private readonly Expected<uint> _loadedId = new(0);
    private readonly Expected<uint> _activatedId = new(0);
    private readonly Expected<bool> _isSafe = new(false);
    private SimulatedRadio _radio = new(node);
    private int _uplinks;

    // The plan under which an outage has been acknowledged, until another plan is sent.
    private uint? _repairedId;

    public int PlansAcknowledged { get; private set; }

    public int Losses { get; private set; }

    public void UplinkNewPlan()
    {
        _uplinks++;
        byte[] packed = Plans[_uplinks % DistinctPlans];
        uint id = PackedPlan.IdOf(packed);
        _loadedId.Allow(id);
        bool isLoaded = TryRun(() => _radio.Station.Upload(packed));
        if (isLoaded)
            _loadedId.Require(id);
    }

    /// <summary>Activates the plan last loaded, has a repair stored under it, and sets or ends safe mode.</summary>
    public void ActivateAndCommand()
    {
        uint id = node.Flight.State.LoadedPlanId;
        _activatedId.Allow(id);
        bool isActivated = TryRun(() => Commands.ActivatePlan.With(id, _radio.Now));
        if (isActivated)
        {
            _activatedId.Require(id);
            PlansAcknowledged++;
            _repairedId = null;
            AnnounceOutage(id);
        }

        SetSafeMode(random.Coin());
    }

    public void RestartAndCheck()
    {
        node.TakeEvents();
        node.Restart(_radio.Now);
        _radio = new(node);

        var state = node.Flight.State;
        uint activatedId = state.Activations is [.., var last] ? last.PlanId : 0;
        bool isCorrupt = node.TakeEvents().Exists(raised => raised.Type == Events.FileCorrupt);
        bool hasPlans = _loadedId.Allows(state.LoadedPlanId) && _activatedId.Allows(activatedId);
        bool hasRepair = _repairedId != activatedId || CountOutages() > 0;
        if (isCorrupt || !hasPlans || !hasRepair || !_isSafe.Allows(state.SafeMode))
            Losses++;

        _loadedId.Require(state.LoadedPlanId);
        _activatedId.Require(activatedId);
        _isSafe.Require(state.SafeMode);
        _repairedId = null;
    }

    private static byte[] Pack(ulong seed) =>
        PackedPlan.Pack(LiveTerminal.Plan with { Seed = seed, BudgetSteps = SearchSteps });

    private void AnnounceOutage(uint planId)
    {
        // The outage is stored at every level, and a search for a repair would only take time.
        if (node.Flight.State.Autonomy != AutonomyLevel.Answer)
            TryRun(() => Commands.SetAutonomy.With(AutonomyLevel.Answer));

        var now = _radio.Now;
        bool isStored = TryRun(() => Commands.AnnounceOutage.With(node.Node, 0, now, now.PlusSeconds(OutageS)));
        if (isStored)
            _repairedId = planId;
    }

    /// <summary>The command succeeds on a failing disk too. The node then says that it has not stored it.</summary>
    private void SetSafeMode(bool isSafe)
    {
        _isSafe.Allow(isSafe);
        node.TakeEvents();
        bool hasRun = TryRun(() => Commands.SetSafeMode.With(isSafe));
        bool isOnlyInMemory = node.TakeEvents()
            .Exists(raised => raised.Type == Events.StorageFailed && raised.Show("file") == "state-a");
        if (hasRun && !isOnlyInMemory)
            _isSafe.Require(isSafe);
    }

    private ulong CountOutages()
    {
        var reports = _radio.Station.Run(Commands.ReportStatus.With(1, RepairMessages.Summary.Id!));
        return reports[0].Whole("outages");
    }

    /// <summary>Says whether the command was acknowledged. A failed sync makes the node refuse it.</summary>
    private bool TryRun(Func<Message> prepare)
    {
        try
        {
            _radio.Station.Run(prepare());
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>What was last acknowledged, and what has been sent since, which may have taken effect or not.</summary>
    private sealed class Expected<T>(T first)
    {
        private readonly HashSet<T> _allowed = [first];

        public bool Allows(T value) => _allowed.Contains(value);

        public void Allow(T value) => _allowed.Add(value);

        public void Require(T value)
        {
            _allowed.Clear();
            _allowed.Add(value);
        }
    }
}

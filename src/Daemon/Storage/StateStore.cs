using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>
/// Keeps the state, in two copies, and the plans that it names. A file that cannot be used raises an event, and what
/// is left goes on without it. What the disk has refused is tried again from <see cref="Tick"/>.
/// </summary>
/// <remarks>
/// A plan that is named and cannot be flown, since its file cannot be read or it does not fit the configuration, is
/// dormant. Invariants:
/// <list type="bullet">
/// <item><see cref="State"/> is the stored state less its dormant plans. Every plan that it names is in
/// <see cref="Plans"/>, and fits this node. A dormant plan keeps its place in what is written.</item>
/// <item>A plan is safe on disk before any state names it, and is deleted only after neither copy does. So a state
/// that is kept only in memory names the same plans as the one on disk.</item>
/// <item>A plan is deleted only when commands have pushed it out, never because of a fault.</item>
/// <item>A new state is made from the current one, so that no change is lost, and takes the next generation.</item>
/// <item>A state that the disk would not give is replaced only for a command about plans, and not at once.</item>
/// </list>
/// </remarks>
internal sealed class StateStore
{
    /// <summary>The plan in force, the one before it and the one after.</summary>
    public const int MaxActivations = 3;

    private const string FirstCopyName = StateFolderNames.FirstState;
    private const string SecondCopyName = StateFolderNames.SecondState;
    private const double RetryPeriodS = 1;
    private const int MaxPlansReported = 8;

    // How often a file that the disk would not give is tried again, before a new one may take its place.
    private const int RetriesBeforeOverwrite = 60;

    private readonly StateFiles _files;
    private readonly PlanFiles _planFiles;
    private readonly long _node;
    private readonly Action<Message> _raise;
    private readonly Dictionary<uint, StoredPlan> _plans = [];

    // The plans that the state no longer names, and whose files are still to be deleted.
    private readonly HashSet<uint> _retiredIds = [];

    // The state with its dormant plans.
    private FlightState _whole;

    // Whether neither copy could be used, and nothing has been stored since.
    private bool _isUnknown;

    // Whether a switch has been commanded that no copy holds.
    private bool _hasUnstoredSwitches;

    // Whether a copy on disk may differ from the state in memory.
    private bool _isStale;
    private bool _hasRecovered;
    private double _retriedAtS = double.NegativeInfinity;

    public StateStore(IDisk disk, NodeSettings settings, Action<Message> raise)
    {
        _files = new StateFiles(disk, raise);
        _planFiles = new PlanFiles(_files, settings, raise);
        _node = settings.Node;
        _raise = raise;

        // The ground may have ordered the lasers off, so a node that does not know leaves them off.
        var stored = ReadNewerCopy();
        _isUnknown = stored is null;
        _whole = stored ?? new FlightState { SafeMode = true };
        if (_isUnknown)
            raise(Events.StateUnknown.With(Listed(_planFiles.Ids())));
        if (!IsOwner)
            raise(Events.NodeChanged.With(_node, _whole.Owner));

        ReadDormantPlans();
        State = WithoutDormant(_whole);
    }

    public FlightState State { get; private set; }

    public IReadOnlyDictionary<uint, StoredPlan> Plans => _plans;

    /// <summary>The file of the repairs last made. Under another node's number it is another file.</summary>
    public string LatestRepairsName => IsOwner ? StateFolderNames.Repairs : $"{StateFolderNames.Repairs}-of-{_node}";

    private bool IsOwner => _whole.Owner == 0 || _whole.Owner == _node;

    private bool HasUnreadCopy => _files.IsUnread(FirstCopyName) || _files.IsUnread(SecondCopyName);

    // The disk may yet give the state, with the activations that a write would destroy.
    private bool AwaitsState => _isUnknown && HasUnreadCopy;

    /// <summary>The file that a plan's repairs are set aside in. It is deleted with the plan.</summary>
    public string RepairsNameOf(uint planId) => $"{StateFolderNames.Plan(planId)}.{LatestRepairsName}";

    public bool HasFileOf(uint planId) => _whole.PlanIds.Contains(planId) || _planFiles.Ids().Contains(planId);

    /// <summary>Whether not even a dormant plan was activated after this.</summary>
    public bool IsLastStored(Activation activation) => ReferenceEquals(_whole.LastActivation, activation);

    /// <summary>Looks on the disk too, which may have plans of a state that was lost.</summary>
    /// <exception cref="InvalidDataException">The plan is not there, or cannot be flown.</exception>
    public StoredPlan Find(uint planId)
    {
        RetryReads();
        if (_plans.TryGetValue(planId, out var held))
            return held;

        uint[] ids = _planFiles.Ids();
        if (planId == FlightState.NoPlan || !ids.Contains(planId))
        {
            string onBoard = Listed(_plans.Keys.Union(ids));
            throw new InvalidDataException($"plan {planId:x8} is not on board, which has {onBoard}");
        }

        var plan = _planFiles.Read(planId, out string? cause);
        if (plan is null)
            throw new InvalidDataException($"plan {planId:x8} is stored, but cannot be used: {cause}");
        Hold(plan);
        return plan;
    }

    /// <summary>Stores a plan, as the one last loaded. If it was dormant, its activations count again.</summary>
    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Load(StoredPlan plan)
    {
        RetryReads();
        CheckMayReplaceState();

        // A plan with no state beside it would look like a state that has been lost.
        if (_whole.Generation == 0 && !_isUnknown)
            Commit(_whole);
        if (!HasFileOf(plan.Id))
            _retiredIds.Add(plan.Id);

        // A plan that is held is written too, since its file may have been damaged after it was read.
        _planFiles.Write(plan);
        Commit(_whole with { LoadedPlanId = plan.Id });
        Hold(plan);
    }

    /// <param name="state">Made from <see cref="State"/>. Activations that are new in it come last.</param>
    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Save(FlightState state)
    {
        CheckPlansAreHeld(state);
        CheckMayReplaceState();
        Commit(WithDormant(state));
    }

    /// <summary>For a change that makes the spacecraft safer, which must not wait for a working disk.</summary>
    /// <remarks>If the disk refuses, that raises an event, and ticks go on trying.</remarks>
    public void SaveOrKeepInMemory(FlightState state)
    {
        Invariant.Check(state.PlanIds.SequenceEqual(State.PlanIds), "a change of plans might be kept only in memory");
        Adopt(WithDormant(state));
        _hasUnstoredSwitches = true;
        _isStale = true;
        TryStore(isRetry: false);
    }

    /// <summary>Gives an activation other times, and leaves it its place in the order. It writes nothing.</summary>
    public void Retime(Activation old, Activation retimed)
    {
        Invariant.Check(old.PlanId == retimed.PlanId, "an activation is retimed into one of another plan");
        var activations = _whole.Activations.Select(each => ReferenceEquals(each, old) ? retimed : each);
        Adopt(_whole with { Activations = [.. activations] });
    }

    /// <summary>
    /// Tries again what the disk has refused. Says whether a file has come back, so that the state, the plans or their
    /// repairs are not those that the node is flying.
    /// </summary>
    public bool Tick(double monotonicS)
    {
        bool hasWork = _isStale || _files.HasUnread;
        if (hasWork && Math.Abs(monotonicS - _retriedAtS) >= RetryPeriodS)
        {
            _retriedAtS = monotonicS;
            RetryReads();
            RetryWrites();
        }

        bool hasRecovered = _hasRecovered;
        _hasRecovered = false;
        return hasRecovered;
    }

    /// <summary>Replaces a file of repairs, and raises an event if that fails.</summary>
    public void Write(string name, byte[] content)
    {
        CheckMayReplace(name);
        _files.Write(name, content);
    }

    /// <summary>Gives null for a file that is absent, and for one that cannot be used, which raises an event.</summary>
    public T? Read<T>(string name, SealedFile frame, Func<byte[], T?> decode)
        where T : class => _files.Read(name, frame, decode, out _);

    private static string Listed(IEnumerable<uint> planIds)
    {
        var names = planIds.Take(MaxPlansReported).Select(id => $"{id:x8}");
        return string.Join(", ", names.DefaultIfEmpty("none"));
    }

    /// <summary>Null if there has been a state, or may have been, and neither copy can be used.</summary>
    private FlightState? ReadNewerCopy()
    {
        var first = _files.Read(FirstCopyName, FlightState.Frame, FlightState.Decode, out string? firstFault);
        var second = _files.Read(SecondCopyName, FlightState.Frame, FlightState.Decode, out string? secondFault);
        if (first is null && second is null)
        {
            bool isNewFolder = firstFault is null && secondFault is null && _planFiles.Ids().Length == 0;
            return isNewFolder ? new FlightState() : null;
        }

        // A copy that is damaged, missing or behind is mended. One that is unread may be the newer.
        _isStale |= first?.Generation != second?.Generation && !HasUnreadCopy;
        if (first is null || second is null)
            return first ?? second;
        return second.Generation > first.Generation ? second : first;
    }

    private void CheckMayReplace(string name)
    {
        if (_files.RetriesOf(name) < RetriesBeforeOverwrite)
            throw new IOException($"{name} cannot be read, and is left as it is for a minute in case it comes back");
    }

    private void CheckMayReplaceState()
    {
        if (!_isUnknown)
            return;
        CheckMayReplace(FirstCopyName);
        CheckMayReplace(SecondCopyName);
    }

    private void ReadDormantPlans()
    {
        foreach (uint planId in _whole.PlanIds.Except(_plans.Keys).ToArray())
        {
            var plan = _planFiles.Read(planId, out _);
            if (plan is not null)
                _plans[planId] = plan;
        }
    }

    private void RetryReads()
    {
        bool hadUnreadCopy = HasUnreadCopy;
        bool hasRecovered = _files.RetryUnread();
        if (!hasRecovered)
            return;

        if (hadUnreadCopy && ReadNewerCopy() is { } stored)
            TakeIfNewer(stored);
        ReadDormantPlans();
        Adopt(_whole);
        _hasRecovered = true;
    }

    private void TakeIfNewer(FlightState stored)
    {
        if (!_isUnknown && stored.Generation <= _whole.Generation)
            return;

        _isUnknown = false;
        if (!_hasUnstoredSwitches)
        {
            _whole = stored;
            return;
        }

        // Which switches the ground has touched meanwhile is not known, so each takes the more careful setting.
        // Safe mode was on for want of a state, so if it is off the ground has said so.
        _whole = stored with
        {
            SafeMode = _whole.SafeMode,
            InhibitedTerminals = stored.InhibitedTerminals | _whole.InhibitedTerminals,
            Autonomy = stored.Autonomy < _whole.Autonomy ? stored.Autonomy : _whole.Autonomy,
            Demand = stored.Demand.And(_whole.Demand),
        };
    }

    private void RetryWrites()
    {
        if (!_isStale)
            return;
        TryStore(isRetry: true);
        if (!_isStale)
            _raise(Events.StateStored.With());
    }

    private void TryStore(bool isRetry)
    {
        if (AwaitsState)
        {
            if (!isRetry)
                _raise(Events.StorageFailed.With(FirstCopyName, "it could not be read, so it is left as it is"));
            return;
        }

        try
        {
            Commit(_whole, isRetry);
        }
        catch (IOException)
        {
            // The state is marked as stale, so a tick tries again.
        }
    }

    private void Hold(StoredPlan plan)
    {
        bool isNew = _plans.TryAdd(plan.Id, plan);
        _hasRecovered |= isNew && _whole.Activations.Any(activation => activation.PlanId == plan.Id);
        Adopt(_whole);
    }

    private void Adopt(FlightState whole)
    {
        _whole = whole;
        State = WithoutDormant(whole);
        CheckPlansAreHeld(State);
    }

    private bool IsDormant(uint planId) => planId != FlightState.NoPlan && !_plans.ContainsKey(planId);

    private FlightState WithoutDormant(FlightState whole) =>
        whole with
        {
            Activations = [.. whole.Activations.Where(activation => _plans.ContainsKey(activation.PlanId))],
            LoadedPlanId = IsDormant(whole.LoadedPlanId) ? FlightState.NoPlan : whole.LoadedPlanId,
        };

    /// <summary>
    /// Puts the dormant plans back in a changed state. A dormant activation goes when enough have followed it to push
    /// out one that could be flown.
    /// </summary>
    private FlightState WithDormant(FlightState changed)
    {
        var byIdentity = ReferenceEqualityComparer.Instance;
        var kept = _whole.Activations.Where(old =>
            IsDormant(old.PlanId) || changed.Activations.Contains(old, byIdentity)
        );
        var added = changed.Activations.Where(activation => !_whole.Activations.Contains(activation, byIdentity));
        Activation[] all = [.. kept, .. added];
        int firstRecent = all.Length - MaxActivations;
        var activations = all.Where((activation, place) => place >= firstRecent || !IsDormant(activation.PlanId));

        bool keepsLoaded = changed.LoadedPlanId == FlightState.NoPlan;
        return changed with
        {
            Activations = [.. activations],
            LoadedPlanId = keepsLoaded ? _whole.LoadedPlanId : changed.LoadedPlanId,
        };
    }

    private void CheckPlansAreHeld(FlightState state)
    {
        foreach (var activation in state.Activations)
            Invariant.Check(_plans.ContainsKey(activation.PlanId), "an activation names a plan that is not stored");
        Invariant.Check(!IsDormant(state.LoadedPlanId), "the plan last loaded is not stored");
    }

    /// <summary>A node whose number does not fit the plans in the folder is not the one that repaired them.</summary>
    private long OwnerOf(FlightState state)
    {
        bool fliesAll = state.Activations.Count > 0 && !state.Activations.Any(each => IsDormant(each.PlanId));
        return state.Owner == 0 && fliesAll ? _node : state.Owner;
    }

    /// <summary>The change has taken effect as soon as the first copy is written.</summary>
    private void Commit(FlightState changed, bool isRetry = false)
    {
        Invariant.Check(changed.Generation == _whole.Generation, "a state was made from one that is out of date");
        var next = changed with { Generation = _whole.Generation + 1, Owner = OwnerOf(changed) };
        byte[] file = next.Encode();

        // A write that fails may still have put its content in place, and a restart must not find a refused change.
        _isStale = true;
        _files.Write(FirstCopyName, file, isRetry);
        _isUnknown = false;
        _hasUnstoredSwitches = false;
        _retiredIds.UnionWith(_whole.PlanIds);
        _retiredIds.ExceptWith(next.PlanIds);
        foreach (uint planId in _plans.Keys.Except(next.PlanIds).ToArray())
            _plans.Remove(planId);
        Adopt(next);

        try
        {
            _files.Write(SecondCopyName, file, isRetry);
            _isStale = false;
            DeleteUnnamedPlans();
        }
        catch (IOException)
        {
            // The first copy holds the change. A tick writes the second, and the next change tidies up.
        }
    }

    /// <summary>A plan that no command pushed out may belong to a lost state. It stays while there is room.</summary>
    private void DeleteUnnamedPlans()
    {
        bool isFull = _whole.Activations.Count >= MaxActivations;
        _planFiles.Delete(planId => !_whole.PlanIds.Contains(planId) && (isFull || _retiredIds.Contains(planId)));
        _retiredIds.Clear();
    }
}

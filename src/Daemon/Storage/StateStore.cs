using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>
/// Keeps the state, in two copies, and the plans that it names. A file that cannot be read raises an event, and what
/// is left goes on without it.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>Every plan that the state names is in <see cref="Plans"/>, and fits this node.</item>
/// <item>A plan is safe on disk before any state names it, and is deleted only after neither copy does. So a state
/// that is kept only in memory names the same plans as the one on disk.</item>
/// <item>A new state is made from the current one, so that no change is lost, and takes the next generation.</item>
/// <item>Once a file from a later version has been seen, nothing is written.</item>
/// </list>
/// </remarks>
internal sealed class StateStore
{
    private const string FirstCopyName = "state-a";
    private const string SecondCopyName = "state-b";
    private const string PlanPrefix = "plan-";
    private const int MaxFileBytes = 4 * PlanLimits.PackedBytes;

    private readonly IDisk _disk;
    private readonly NodeSettings _settings;
    private readonly Action<Message> _raise;
    private readonly Dictionary<uint, StoredPlan> _plans = [];
    private string? _newerFileName;

    public StateStore(IDisk disk, NodeSettings settings, Action<Message> raise)
    {
        _disk = disk;
        _settings = settings;
        _raise = raise;

        var stored = ReadNewerCopy();
        foreach (uint planId in stored.PlanIds)
        {
            var plan = Read(NameOf(planId), StoredPlan.Frame, DecodePlan, mustExist: true);
            if (plan is not null)
                _plans[planId] = plan;
        }

        State = stored with
        {
            Activations = [.. stored.Activations.Where(activation => _plans.ContainsKey(activation.PlanId))],
            LoadedPlanId = _plans.ContainsKey(stored.LoadedPlanId) ? stored.LoadedPlanId : FlightState.NoPlan,
        };
        CheckPlansAreHeld(State);
    }

    public FlightState State { get; private set; }

    public IReadOnlyDictionary<uint, StoredPlan> Plans => _plans;

    /// <summary>The file that a plan's repairs are set aside in. It is deleted with the plan.</summary>
    public static string RepairsNameOf(uint planId) => $"{NameOf(planId)}.repairs";

    /// <summary>Stores a plan, as the one last loaded.</summary>
    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Load(StoredPlan plan)
    {
        if (!_plans.ContainsKey(plan.Id))
            Write(NameOf(plan.Id), plan.Encode());
        Commit(State with { LoadedPlanId = plan.Id });
        _plans.TryAdd(plan.Id, plan);
        CheckPlansAreHeld(State);
    }

    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Save(FlightState state)
    {
        CheckPlansAreHeld(state);
        Commit(state);
    }

    /// <summary>For a change that makes the spacecraft safer, which must not wait for a working disk.</summary>
    public void SaveOrKeepInMemory(FlightState state)
    {
        Invariant.Check(state.PlanIds.SequenceEqual(State.PlanIds), "a change of plans might be kept only in memory");
        try
        {
            Save(state);
        }
        catch (IOException)
        {
            State = state;
        }
    }

    /// <summary>Replaces a file, and raises an event if that fails.</summary>
    public void Write(string name, byte[] content)
    {
        try
        {
            if (_newerFileName is not null)
            {
                throw new IOException(
                    $"{_newerFileName} is from a later version of fswd, so the store is left as it is"
                );
            }

            _disk.Replace(name, content);
        }
        catch (IOException error)
        {
            _raise(Events.StorageFailed.With(name, error.Message));
            throw;
        }
    }

    /// <summary>Gives null for a file that is absent, and for one that cannot be used, which raises an event.</summary>
    public T? Read<T>(string name, SealedFile frame, Func<byte[], T?> decode, bool mustExist = false)
        where T : class
    {
        try
        {
            byte[]? file = _disk.ReadAll(name, MaxFileBytes);
            if (file is null && mustExist)
                throw new InvalidDataException("it is missing");
            if (file is null)
                return null;
            if (frame.IsNewer(file))
                _newerFileName = name;
            return decode(file);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            _raise(Events.FileCorrupt.With(name, error.Message));
            return null;
        }
    }

    private static string NameOf(uint planId) => $"{PlanPrefix}{planId:x8}";

    private FlightState ReadNewerCopy()
    {
        var first = Read(FirstCopyName, FlightState.Frame, FlightState.Decode);
        var second = Read(SecondCopyName, FlightState.Frame, FlightState.Decode);
        if (first is null || second is null)
            return first ?? second ?? new FlightState();
        return second.Generation > first.Generation ? second : first;
    }

    private StoredPlan DecodePlan(byte[] file)
    {
        var plan = StoredPlan.Decode(file);

        // The configuration may have changed since the plan was stored.
        _settings.CheckFits(plan.Schedule.Index);
        return plan;
    }

    private void CheckPlansAreHeld(FlightState state)
    {
        foreach (var activation in state.Activations)
            Invariant.Check(_plans.ContainsKey(activation.PlanId), "an activation names a plan that is not stored");

        bool holdsLoadedPlan = state.LoadedPlanId == FlightState.NoPlan || _plans.ContainsKey(state.LoadedPlanId);
        Invariant.Check(holdsLoadedPlan, "the plan last loaded is not stored");
    }

    /// <summary>The change has taken effect as soon as the first copy is written.</summary>
    private void Commit(FlightState changed)
    {
        Invariant.Check(changed.Generation == State.Generation, "a state was made from one that is out of date");
        var next = changed with { Generation = State.Generation + 1 };
        byte[] file = next.Encode();
        Write(FirstCopyName, file);
        State = next;

        uint[] unnamedIds = [.. _plans.Keys.Except(next.PlanIds)];
        foreach (uint planId in unnamedIds)
            _plans.Remove(planId);

        try
        {
            Write(SecondCopyName, file);
            DeleteUnnamedPlans();
        }
        catch (IOException)
        {
            // The first copy holds the change, and the next change tidies up.
        }
    }

    private void DeleteUnnamedPlans()
    {
        var wanted = State.PlanIds.Select(NameOf).Concat(State.PlanIds.Select(RepairsNameOf));
        var planFiles = _disk.List().Where(name => name.StartsWith(PlanPrefix, StringComparison.Ordinal));
        foreach (string name in planFiles.Except(wanted))
            _disk.Delete(name);
    }
}

using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>
/// Keeps the state, in two copies, and the plans that it names. A plan is safe on disk before any state names it, and
/// is deleted only after none does. A file that cannot be read raises an event, and what is left goes on without it.
/// </summary>
internal sealed class StateStore
{
    private const string PlanPrefix = "plan-";
    private const int MostFileBytes = 4 * PlanLimits.PackedBytes;
    private static readonly string[] StateNames = ["state-a", "state-b"];

    private readonly IDisk _disk;
    private readonly Action<Message> _raise;
    private readonly Dictionary<uint, StoredPlan> _plans = [];
    private string? _newerFile;

    public StateStore(IDisk disk, NodeSettings settings, Action<Message> raise)
    {
        // The configuration may have changed since the plan was stored.
        StoredPlan Decode(byte[] file)
        {
            var plan = StoredPlan.Decode(file);
            settings.CheckFits(plan.Schedule.Index);
            return plan;
        }

        (_disk, _raise) = (disk, raise);
        var state = StateNames
            .Select(name => Read(name, FlightState.Frame, FlightState.Decode))
            .MaxBy(copy => copy?.Generation)
            ?? new();
        foreach (uint id in state.PlanIds)
        {
            if (Read(NameOf(id), StoredPlan.Frame, Decode, mustExist: true) is { } plan)
                _plans[id] = plan;
        }

        State = state with
        {
            Activations = [.. state.Activations.Where(activation => _plans.ContainsKey(activation.PlanId))],
            LoadedPlanId = _plans.ContainsKey(state.LoadedPlanId) ? state.LoadedPlanId : 0,
        };
    }

    public FlightState State { get; private set; }

    public IReadOnlyDictionary<uint, StoredPlan> Plans => _plans;

    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Load(StoredPlan plan)
    {
        if (!_plans.ContainsKey(plan.Id))
            Write(NameOf(plan.Id), plan.Encode());
        Save(State with { LoadedPlanId = plan.Id });
        _plans.TryAdd(plan.Id, plan);
    }

    /// <exception cref="IOException">Nothing has changed.</exception>
    public void Save(FlightState state)
    {
        state = state with { Generation = State.Generation + 1 };
        Write(StateNames[0], state.Encode());
        State = state;
        foreach (uint id in _plans.Keys.Except(state.PlanIds).ToArray())
            _plans.Remove(id);
        try
        {
            Write(StateNames[1], state.Encode());
            var wanted = state.PlanIds.Select(NameOf).Concat(state.PlanIds.Select(RepairsNameOf));
            foreach (
                string name in _disk
                    .List()
                    .Where(name => name.StartsWith(PlanPrefix, StringComparison.Ordinal))
                    .Except(wanted)
            )
            {
                _disk.Delete(name);
            }
        }
        catch (IOException)
        {
            // The first copy holds the change, and the next one tidies up.
        }
    }

    /// <summary>For a change that makes the spacecraft safer, which must not wait for a working disk.</summary>
    public void SaveOrKeepInMemory(FlightState state)
    {
        try
        {
            Save(state);
        }
        catch (IOException)
        {
            State = state;
        }
    }

    /// <summary>The file that a plan's repairs are set aside in. It is deleted with the plan.</summary>
    public static string RepairsNameOf(uint planId) => $"{NameOf(planId)}.repairs";

    /// <summary>Replaces a file, and raises an event if that fails.</summary>
    public void Write(string name, byte[] content)
    {
        try
        {
            if (_newerFile is not null)
                throw new IOException($"{_newerFile} is from a later version of fswd, so the store is left as it is");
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
            if (_disk.ReadAll(name, MostFileBytes) is not { } file)
                return mustExist ? throw new InvalidDataException("it is missing") : null;
            if (frame.IsNewer(file))
                _newerFile = name;
            return decode(file);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            _raise(Events.FileCorrupt.With(name, error.Message));
            return null;
        }
    }

    private static string NameOf(uint planId) => $"{PlanPrefix}{planId:x8}";
}

using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Storage;
using Fsw.Ttc.Board;

namespace Fsw.Ground.Inspecting;

/// <summary>
/// What can be read of a daemon's state folder. A file that cannot be read is a fault, and the rest is still read.
/// Only the files that are named here are ever opened, so the keys are not.
/// </summary>
internal sealed class StateFolder
{
    /// <summary>As the daemon has it, for a plan with its links.</summary>
    public const int MaxFileBytes = 4 * PlanLimits.PackedBytes;

    private static readonly string[] StateNames = [StateFolderNames.FirstState, StateFolderNames.SecondState];

    private static readonly string[] CounterNames =
    [
        StateFolderNames.FirstCounter,
        StateFolderNames.SecondCounter,
        StateFolderNames.SpareCounter,
    ];

    private readonly ReadOnlyFolder _disk;
    private readonly List<string> _unopened;
    private readonly List<(string File, string Cause)> _faults = [];

    public StateFolder(string path)
    {
        _disk = new(path);
        _unopened = [.. _disk.List()];
        State = ReadEach(StateNames.Contains, (_, file) => StateFile.Decode(file)).MaxBy(copy => copy.Generation);
        Plans = ReadEach(name => StateFolderNames.PlanIn(name) is not null, ReadPlan);
        Repairs = ReadEach(IsOfRepairs, (name, file) => (name, RepairsFile.Decode(file)));
        Counters = JoinCounters(ReadEach(CounterNames.Contains, (_, file) => ReadCounters(file)));
        Bundles = Survey(Path.Combine(path, StateFolderNames.Bundles));

        var named = State?.Activations.Select(activation => activation.PlanId).Append(State.LoadedPlanId) ?? [];
        foreach (string name in named.Where(id => id != 0).Select(StateFolderNames.Plan).Except(_disk.List()))
            _faults.Add((name, "it is missing"));
    }

    /// <summary>The newer of the copies that are whole.</summary>
    public StateFile? State { get; }

    public IReadOnlyList<(uint Id, int Format, Schedule Schedule)> Plans { get; }

    public IReadOnlyList<(string File, RepairsFile Content)> Repairs { get; }

    public ReplayCounters? Counters { get; }

    public StoreSurvey? Bundles { get; }

    public IReadOnlyList<(string File, string Cause)> Faults => _faults;

    public IEnumerable<(string File, long Bytes)> OtherFiles => _unopened.Select(name => (name, _disk.BytesOf(name)));

    /// <summary>Whether nothing in it looks like a daemon's.</summary>
    public bool IsBare =>
        State is null && Counters is null && Bundles is null && Plans.Count + Repairs.Count + _faults.Count == 0;

    /// <summary>A name may go on with the node that made them. A draft is a write that has not ended.</summary>
    private static bool IsOfRepairs(string name) =>
        name.Split('.') switch
        {
            [var only] => only.StartsWith(StateFolderNames.Repairs, StringComparison.Ordinal),
            [var plan, var rest] => StateFolderNames.PlanIn(plan) is not null && IsOfRepairs(rest),
            _ => false,
        };

    private static (uint Id, int Format, Schedule Schedule) ReadPlan(string name, byte[] file)
    {
        var (packed, schedule) = ScheduleFile.Decode(file);
        uint id = PackedPlan.IdOf(packed);
        if (id != StateFolderNames.PlanIn(name))
            throw new InvalidDataException($"it holds plan {id:x8}");
        return (id, PackedPlan.FormatOf(packed), schedule);
    }

    /// <summary>The first release's blocks have only the signed link's counter.</summary>
    private static ReplayCounters ReadCounters(byte[] file)
    {
        byte[][] blocks = [.. file.Chunk(CommandRecord.BlockBytes)];
        if (blocks.Max(block => CommandRecord.SignedCounterIn(block)) is not { } signedCounter)
            throw new InvalidDataException("both copies of the counter are damaged");

        var newest = blocks.Select(CommandRecord.Decode).MaxBy(record => record?.Generation);
        var counters = new ReplayCounters(newest?.Channels ?? [], newest?.Floor ?? 0);
        counters.Raise(new(AuthenticPacket.SignedChannel, NextCommand: signedCounter + 1, NextFile: 0));
        return counters;
    }

    /// <summary>A counter that any copy has spent is spent.</summary>
    private static ReplayCounters? JoinCounters(List<ReplayCounters> copies)
    {
        if (copies.Count == 0)
            return null;

        var joined = new ReplayCounters([], copies.Max(copy => copy.Floor));
        foreach (var channel in copies.SelectMany(copy => copy.Channels))
            joined.Raise(channel);
        return joined;
    }

    private List<T> ReadEach<T>(Func<string, bool> isWanted, Func<string, byte[], T> decode)
    {
        List<T> read = [];
        foreach (string name in _unopened.Where(isWanted).ToArray())
        {
            _unopened.Remove(name);
            Attempt(name, () =>
            {
                if (_disk.ReadAll(name, MaxFileBytes) is { } file)
                    read.Add(decode(name, file));
            });
        }

        return read;
    }

    private StoreSurvey? Survey(string path)
    {
        StoreSurvey? survey = null;
        if (Directory.Exists(path))
            Attempt(StateFolderNames.Bundles, () => survey = StoreSurvey.Of(new ReadOnlyFolder(path)));
        return survey;
    }

    private void Attempt(string name, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            _faults.Add((name, error.Message));
        }
    }
}

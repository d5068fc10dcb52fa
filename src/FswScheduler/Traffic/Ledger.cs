using System.Runtime.CompilerServices;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Each node's store over the whole plan, as a doubly linked list of steps in one array. A change on trial puts new
/// steps in place of old ones, which stay as they are until it is kept, so undoing it costs almost nothing.
/// </summary>
/// <remarks>
/// The invariants:
/// <list type="bullet">
/// <item>A node's first step is before second 0 and its last is at the horizon. Neither is ever replaced.</item>
/// <item>Between two steps a store neither runs empty nor fills up.</item>
/// <item>
/// A raise that has not been applied is its node's only hidden change, and is applied before the next sweep.
/// </item>
/// </list>
/// </remarks>
internal sealed class Ledger
{
    public const int NoStep = -1;

    // So that every change comes after some step.
    private const double BeforeStartS = -1e-9;

    private const int SentinelsPerNode = 2;
    private const int NoOwner = -1;

    private static readonly (double, double) Unedited = (double.PositiveInfinity, double.NegativeInfinity);

    private readonly int[] _free;
    private readonly Edit[] _edits;

    // By node, a step near the last one that was sought.
    private readonly int[] _lastSought;
    private readonly Bookmarks _bookmarks;

    // By step, its node once it is committed, or else no node.
    private readonly int[] _owners;
    private readonly int[] _takenBy;

    // By node, the time in which the trial has edited it. A bookmark there may be of a step that has been replaced.
    private readonly (double FromS, double ToS)[] _edited;
    private int _freeCount;
    private int _committedFreeCount;
    private int _editCount;

    public Ledger(TrafficNetwork network, int capacity)
    {
        int nodes = network.Index.Nodes.Length;
        int sentinels = SentinelsPerNode * nodes;
        LanesPerStep = network.Lanes.Append(0).Max();
        Steps = new Step[sentinels + capacity];
        Lanes = new Lane[Steps.Length * LanesPerStep];
        _free = [.. Enumerable.Range(sentinels, capacity).Reverse()];
        _freeCount = capacity;
        _committedFreeCount = capacity;
        _edits = new Edit[capacity / 2];
        _lastSought = [.. Enumerable.Range(0, nodes).Select(First)];
        _bookmarks = new(nodes, network.Index.Plan.HorizonS, capacity);
        _owners = [.. Enumerable.Repeat(NoOwner, Steps.Length)];
        _takenBy = new int[Steps.Length];
        _edited = [.. Enumerable.Repeat(Unedited, nodes)];
        for (int node = 0; node < nodes; node++)
        {
            Steps[First(node)] = new() { TimeS = BeforeStartS, Next = Last(node) };
            Steps[Last(node)] = new() { TimeS = network.Index.Plan.HorizonS, Previous = First(node) };
        }
    }

    public Step[] Steps { get; }

    /// <summary>Those of a step start at its number times <see cref="LanesPerStep"/>.</summary>
    public Lane[] Lanes { get; }

    public int LanesPerStep { get; }

    /// <summary>Whether a splice and a raise can still be noted.</summary>
    public bool HasRoomForEdits => _editCount + 2 <= _edits.Length;

    public static int First(int node) => SentinelsPerNode * node;

    public static int Last(int node) => (SentinelsPerNode * node) + 1;

    /// <summary>A node's last step that starts before a time, which must be within the plan.</summary>
    public int Seek(int node, double timeS, out int visits)
    {
        var steps = Steps;
        int step = _lastSought[node];
        ref int bookmark = ref _bookmarks.At(node, timeS);
        for (int back = 1; back <= Bookmarks.MaxLooksBack && _owners[bookmark] != node; back++)
            bookmark = _bookmarks.Before(node, timeS, back);
        if (_owners[bookmark] == node)
        {
            double markS = steps[bookmark].TimeS;
            bool isInList = markS < _edited[node].FromS || markS > _edited[node].ToS;
            if (isInList && Math.Abs(markS - timeS) < Math.Abs(steps[step].TimeS - timeS))
                step = bookmark;
        }

        visits = 1;
        while (steps[step].TimeS >= timeS)
        {
            step = steps[step].Previous;
            visits++;
        }

        while (steps[steps[step].Next].TimeS < timeS)
        {
            step = steps[step].Next;
            visits++;
        }

        _lastSought[node] = step;
        if (_owners[step] == node)
            bookmark = step;
        return step;
    }

    /// <summary>Gives <see cref="NoStep"/> if all are in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take(int node)
    {
        if (_freeCount == 0)
            return NoStep;

        _freeCount--;
        int step = _free[_freeCount];
        _takenBy[step] = node;
        return step;
    }

    /// <summary>Notes that the steps between two that stay have been replaced.</summary>
    public void NoteSplice(int node, int before, int after, int oldFirst, int oldLast)
    {
        _edits[_editCount] = new(node, before, after, oldFirst, oldLast, RaiseMbit: 0);
        _editCount++;
        _lastSought[node] = before;
        ref var edited = ref _edited[node];
        edited.FromS = double.MinNative(edited.FromS, Steps[before].TimeS);
        edited.ToS = double.MaxNative(edited.ToS, Steps[after].TimeS);
    }

    /// <summary>
    /// Notes that a run of steps holds more, or less. Most trials fail, so the steps are not yet written.
    /// </summary>
    public void NoteRaise(int node, int first, int last, double byMbit)
    {
        _edits[_editCount] = new(node, NoStep, NoStep, first, last, byMbit);
        _editCount++;
    }

    /// <summary>Makes a node's steps true, for one more sweep in the same trial.</summary>
    public void ApplyRaises(int node)
    {
        foreach (ref var edit in _edits.AsSpan(0, _editCount))
        {
            if (edit.Node != node || !edit.IsRaise || edit.IsApplied)
                continue;

            Raise(edit, edit.RaiseMbit);
            edit.IsApplied = true;
        }
    }

    public void Commit()
    {
        // A step that the trial has both written and replaced loses its owner again when it is freed.
        foreach (int step in _free.AsSpan(_freeCount.._committedFreeCount))
        {
            _owners[step] = _takenBy[step];
            _bookmarks.At(_takenBy[step], Steps[step].TimeS) = step;
        }

        foreach (ref readonly var edit in _edits.AsSpan(0, _editCount))
        {
            if (!edit.IsRaise)
                Free(edit);
            else if (!edit.IsApplied)
                Raise(edit, edit.RaiseMbit);
        }

        _editCount = 0;
        _committedFreeCount = _freeCount;
    }

    public void Rollback()
    {
        for (int at = _editCount - 1; at >= 0; at--)
        {
            ref readonly var edit = ref _edits[at];
            if (!edit.IsRaise)
                Unsplice(edit);
            else if (edit.IsApplied)
                Raise(edit, -edit.RaiseMbit);
        }

        _editCount = 0;
        _freeCount = _committedFreeCount;
    }

    private void Raise(in Edit edit, double byMbit)
    {
        for (int step = edit.First; ; step = Steps[step].Next)
        {
            Steps[step].HeldMbit += byMbit;
            if (step == edit.Last)
                break;
        }
    }

    private void Unsplice(in Edit edit)
    {
        Steps[edit.Before].Next = edit.First;
        Steps[edit.After].Previous = edit.Last;
        _lastSought[edit.Node] = edit.Before;
        _edited[edit.Node] = Unedited;
    }

    private void Free(in Edit edit)
    {
        _edited[edit.Node] = Unedited;
        for (int step = edit.First; step != edit.After; step = Steps[step].Next)
        {
            _owners[step] = NoOwner;
            _free[_freeCount] = step;
            _freeCount++;
        }
    }

    /// <summary>A splice of the steps from first to last, or a raise of them.</summary>
    private record struct Edit(int Node, int Before, int After, int First, int Last, double RaiseMbit)
    {
        public bool IsApplied { get; set; }

        public readonly bool IsRaise => Before == NoStep;
    }
}

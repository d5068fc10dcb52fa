using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Each terminal's links in time order, as doubly linked lists in one array, with a change on trial that can be
/// committed or rolled back. The first slots are the lists' heads and tails, one slot for each terminal.
/// </summary>
internal sealed class Timelines
{
    /// <summary>Later than any time in a plan, with room to add a range to it.</summary>
    public const int NeverS = int.MaxValue / 2;

    private readonly PlanIndex _index;
    private readonly WorkMeter _work;
    private readonly LinkSlot[] _slots;
    private readonly LinkSlot[] _committed;
    private readonly bool[] _isTouched;
    private readonly int[] _touched;
    private readonly int[] _free;
    private readonly int[] _lastSought;
    private int _touchedCount;
    private (int FreeCount, int EndLink) _pool;
    private (int FreeCount, int EndLink) _committedPool;

    public Timelines(PlanIndex index, int linkCapacity, WorkMeter work)
    {
        (_index, _work) = (index, work);
        FirstLink = index.NodeOfTerminal.Length;
        _slots = new LinkSlot[FirstLink + linkCapacity];
        _committed = new LinkSlot[_slots.Length];
        _isTouched = new bool[_slots.Length];
        _touched = new int[_slots.Length];
        _free = new int[linkCapacity];
        _lastSought = new int[FirstLink];
        _pool = _committedPool = (0, FirstLink);
        for (int terminal = 0; terminal < FirstLink; terminal++)
        {
            int head = 2 * terminal,
                tail = head + 1;
            End(head) = new()
            {
                Terminal = terminal,
                Previous = head,
                Next = tail,
                FromS = -NeverS,
                ToS = -NeverS,
            };
            End(tail) = new()
            {
                Terminal = terminal,
                Previous = head,
                Next = tail,
                FromS = NeverS,
                ToS = NeverS,
            };
            _committed[terminal] = _slots[terminal];
        }
    }

    public int FirstLink { get; }

    /// <summary>No slot from here on holds a link.</summary>
    public int EndLink => _pool.EndLink;

    /// <summary>The slots that the change on trial has written.</summary>
    public ReadOnlySpan<int> Touched => _touched.AsSpan(0, _touchedCount);

    public ref readonly LinkSlot this[int link] => ref _slots[link];

    public ref readonly LinkSlot Committed(int link) => ref _committed[link];

    public ref readonly LinkEnd EndAt(int end) => ref End(end);

    /// <summary>The terminal's first end, which is its tail if it has no link.</summary>
    public int First(int terminal) => End(2 * terminal).Next;

    /// <summary>The terminal's first end that lasts past a time, or its tail.</summary>
    public int Seek(int terminal, int timeS)
    {
        int end = _lastSought[terminal],
            visits = 1;
        if (_slots[end >> 1].Hop == Hop.None || End(end).Terminal != terminal)
            end = 2 * terminal;
        for (; End(end).ToS > timeS; visits++)
            end = End(end).Previous;
        for (; End(end).ToS <= timeS; visits++)
            end = End(end).Next;
        _work.Visit(visits);
        _lastSought[terminal] = _slots[end >> 1].Hop == Hop.None ? End(end).Previous : end;
        return end;
    }

    /// <summary>Opens a slot for writing, as part of the change on trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref LinkSlot Touch(int link)
    {
        if (!_isTouched[link])
        {
            _isTouched[link] = true;
            _touched[_touchedCount++] = link;
        }

        return ref _slots[link];
    }

    /// <summary>Adds a link that starts in the window, to terminals that are free for it. Gives -1 if the slots are used up.</summary>
    public int Add(int txTerminal, int rxTerminal, int window, int startS, int endS, (int EarliestS, int LatestS) reach)
    {
        if (_pool is { FreeCount: 0 } && EndLink == _slots.Length)
            return -1;
        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        int txNext = Seek(txTerminal, startS),
            rxNext = Seek(rxTerminal, startS + span.ShiftS);
        int link = _pool.FreeCount > 0 ? _free[--_pool.FreeCount] : _pool.EndLink++;
        ref var slot = ref Touch(link);
        (slot.Window, slot.TxNode, slot.RxNode, slot.RateMbps, slot.AcquisitionS) = (
            window,
            pair.TxNode,
            pair.RxNode,
            pair.RateMbps,
            pair.AcquisitionS
        );
        (slot.EarliestS, slot.LatestS, slot.IsKept, slot.IsGiven) = (reach.EarliestS, reach.LatestS, false, false);
        slot.Hop =
            _index.Nodes[pair.TxNode].Role == NodeRole.Relay ? Hop.Downlink
            : _index.Nodes[pair.RxNode].Role == NodeRole.Relay ? Hop.SourceToRelay
            : Hop.SourceToGround;
        InsertBefore(txNext, 2 * link, startS, endS);
        InsertBefore(rxNext, (2 * link) + 1, startS + span.ShiftS, endS + span.ShiftS);
        return link;
    }

    public void Remove(int link)
    {
        ref var slot = ref Touch(link);
        foreach (ref readonly var end in slot.Ends)
        {
            Touch(end.Previous >> 1).Ends[end.Previous & 1].Next = end.Next;
            Touch(end.Next >> 1).Ends[end.Next & 1].Previous = end.Previous;
        }

        slot.Hop = Hop.None;
    }

    /// <summary>Moves a link's edges, within its reach and its terminals' free time. Fails if that would change its shift.</summary>
    public bool Resize(int link, int startS, int endS)
    {
        ref var slot = ref Touch(link);
        int shiftS = slot.ShiftS;
        bool delaysNext = endS != slot.EndS;
        if (startS < _index.Windows[slot.Window].StartS || startS >= _index.Windows[slot.Window].EndS)
        {
            slot.Window = _index.NextWindow(_index.Windows[slot.Window].Pair, startS);
            slot.Ends[LinkSlot.Tx].SlewFromWindow = slot.Ends[LinkSlot.Rx].SlewFromWindow = -1;
            if (
                _index.Windows[slot.Window] is var window
                && (window.ShiftS != shiftS || window.RunStartS > slot.EarliestS)
            )
            {
                return false;
            }

            delaysNext = true;
        }

        (slot.Ends[LinkSlot.Tx].FromS, slot.Ends[LinkSlot.Tx].ToS) = (startS, endS);
        (slot.Ends[LinkSlot.Rx].FromS, slot.Ends[LinkSlot.Rx].ToS) = (startS + shiftS, endS + shiftS);
        if (delaysNext)
        {
            Touch(slot.Ends[LinkSlot.Tx].Next >> 1);
            Touch(slot.Ends[LinkSlot.Rx].Next >> 1);
        }

        return true;
    }

    /// <summary>Copies out every slot in use, and says how many there are.</summary>
    public int Save(Span<LinkSlot> saved)
    {
        _committed.AsSpan(0, EndLink).CopyTo(saved);
        return EndLink;
    }

    /// <summary>Puts saved slots back, as a change on trial.</summary>
    public void Restore(ReadOnlySpan<LinkSlot> saved)
    {
        for (int link = 0; link < EndLink; link++)
            Touch(link) = link < saved.Length ? saved[link] : default;
        _pool.FreeCount = 0;
    }

    public void Commit()
    {
        foreach (int link in Touched)
        {
            if (link >= FirstLink && _slots[link].Hop == Hop.None)
                _free[_pool.FreeCount++] = link;
        }

        _committedPool = _pool;
        EndTrial(_slots, _committed);
    }

    public void Rollback()
    {
        _pool = _committedPool;
        EndTrial(_committed, _slots);
    }

    private void EndTrial(LinkSlot[] from, LinkSlot[] to)
    {
        foreach (int link in Touched)
        {
            to[link] = from[link];
            _isTouched[link] = false;
        }

        _work.Write(_touchedCount);
        _touchedCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref LinkEnd End(int end) => ref _slots[end >> 1].Ends[end & 1];

    private void InsertBefore(int next, int end, int fromS, int toS)
    {
        ref var after = ref Touch(next >> 1).Ends[next & 1];
        End(end) = new()
        {
            Terminal = after.Terminal,
            Previous = after.Previous,
            Next = next,
            FromS = fromS,
            ToS = toS,
            SlewFromWindow = -1,
        };
        Touch(after.Previous >> 1).Ends[after.Previous & 1].Next = end;
        after.Previous = end;
    }
}

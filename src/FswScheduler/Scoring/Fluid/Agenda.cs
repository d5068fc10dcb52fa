namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>
/// The simulation's clock, and what is still to happen. What falls at one time happens in the order of asking, and
/// only then do the stores that it touched share out their data anew.
/// </summary>
internal sealed class Agenda
{
    private readonly PriorityQueue<Action, Turn> _events = new();
    private readonly List<Store> _touched = [];
    private long _asked;

    public double NowS { get; private set; }

    public void At(double timeS, Action action)
    {
        _events.Enqueue(action, new(timeS, _asked));
        _asked++;
    }

    public void ShareOutSoon(Store store) => _touched.Add(store);

    /// <summary>What falls at the end itself happens too.</summary>
    public void RunUntil(double endS)
    {
        while (NextS() <= endS)
        {
            NowS = NextS();
            while (NextS() == NowS)
                _events.Dequeue().Invoke();

            foreach (var store in _touched)
                store.ShareOut();
            _touched.Clear();
        }

        NowS = endS;
    }

    private double NextS() => _events.TryPeek(out _, out var turn) ? turn.TimeS : double.PositiveInfinity;

    private readonly record struct Turn(double TimeS, long Order) : IComparable<Turn>
    {
        public int CompareTo(Turn other) =>
            TimeS == other.TimeS ? Order.CompareTo(other.Order) : TimeS.CompareTo(other.TimeS);
    }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>
/// What one spacecraft holds, by class, and how it shares that out among its links. Every rate is constant from one
/// sharing out to the next.
/// </summary>
internal sealed class Store
{
    // A stock that is this near to running empty or full has done so. A year's times are rounded to 4 ns.
    private const double RoundingS = 1e-7;

    // A wake that is overtaken stays on the agenda until its time, so none is set far ahead.
    private const double LongestSleepS = 3600;

    private readonly Agenda _agenda;
    private readonly Action _wake;
    private readonly bool _isEndless;
    private readonly double _bulkLimitMbit;
    private readonly Stocks _stocks = new();
    private readonly Stock _bulk;
    private readonly List<Beam> _sending = [];
    private readonly List<RelayBeam> _receiving = [];
    private readonly List<Current> _outflows = [];
    private readonly List<Current> _mix = [];
    private int _nextStep;
    private double _producedMbps;
    private double _lostMbps;
    private double _updatedS;
    private double _wakeS = double.PositiveInfinity;
    private bool _isTouched;

    public Store(Node node, Agenda agenda, bool isWatched)
    {
        Node = node;
        _agenda = agenda;
        _wake = Wake;
        _bulk = _stocks.Bulk;

        bool isSource = node.Role == NodeRole.Source;
        _isEndless = isSource && node.Production is null;
        _bulkLimitMbit = isSource ? node.BufferTbit * Plan.MbitPerTbit : double.PositiveInfinity;
        _bulk.HeldMbit = node.HeldTbit * Plan.MbitPerTbit;
        GainedMbit = _bulk.HeldMbit;
        Curve = isSource && !isWatched ? null : new(_bulk.HeldMbit);
        if (node.Production is [var first, ..])
            agenda.At(Math.Max(0, first.StartS), TakeProductionStep);
    }

    public Node Node { get; }

    /// <summary>Null for a source, unless it is watched.</summary>
    public HeldCurve? Curve { get; }

    /// <summary>All that it has held, however briefly.</summary>
    public double GainedMbit { get; private set; }

    public double LostMbit { get; private set; }

    /// <summary>What it holds, summed over time.</summary>
    public double WaitingMbitS { get; private set; }

    public double HeldMbit => _stocks.HeldMbit;

    public IEnumerable<(int Rank, double Mbit)> HeldByRank =>
        _stocks.InOrder.Select(stock => (stock.Rank, stock.HeldMbit));

    public void AddBurst(int rank, double mbit)
    {
        Touch();
        Curve?.Add(_agenda.NowS, HeldMbit);
        _stocks.Move(rank).HeldMbit += mbit;
        GainedMbit += mbit;
        Curve?.Add(_agenda.NowS, HeldMbit);
    }

    /// <summary>Takes a measurement of all that it holds. The difference is put down to its bulk data.</summary>
    public void Correct(double heldMbit)
    {
        Touch();
        double burstsMbit = HeldMbit - _bulk.HeldMbit;
        _bulk.HeldMbit = Math.Max(0, heldMbit - burstsMbit);
    }

    public void StartSending(Beam beam)
    {
        int place = _sending.FindIndex(beam.IsServedBefore);
        _sending.Insert(place >= 0 ? place : _sending.Count, beam);
    }

    public void StopSending(Beam beam) => _sending.Remove(beam);

    public void StartReceiving(RelayBeam beam) => _receiving.Add(beam);

    public void StopReceiving(RelayBeam beam) => _receiving.Remove(beam);

    /// <summary>Comes with any change to what it gains or can send.</summary>
    public void Touch()
    {
        if (_isTouched)
            return;

        _isTouched = true;
        CatchUp();
        _agenda.ShareOutSoon(this);
    }

    public void ShareOut()
    {
        _isTouched = false;
        SumInflows();
        SetOutflows();
        FillBeams();
        SetWake();

        double netMbps = 0;
        foreach (var stock in _stocks.Moving)
            netMbps += stock.NetMbps;
        Curve?.Bend(_agenda.NowS, HeldMbit, netMbps);
    }

    public void Finish()
    {
        CatchUp();
        Curve?.Add(_agenda.NowS, HeldMbit);
    }

    private void CatchUp()
    {
        double elapsedS = _agenda.NowS - _updatedS;
        _updatedS = _agenda.NowS;
        LostMbit += _lostMbps * elapsedS;
        WaitingMbitS += _stocks.RestingMbit * elapsedS;
        foreach (var stock in _stocks.Moving)
        {
            double beforeMbit = stock.HeldMbit;
            double levelMbit = LevelAhead(stock);
            bool reachesLevel = SecondsToLevel(stock) <= elapsedS + RoundingS;
            stock.HeldMbit = reachesLevel ? levelMbit : beforeMbit + (stock.NetMbps * elapsedS);
            GainedMbit += stock.InMbps * elapsedS;
            WaitingMbitS += (beforeMbit + stock.HeldMbit) / 2 * elapsedS;
        }
    }

    /// <summary>The volume at which a stock's rates will change by themselves: empty, or a source's limit.</summary>
    private double LevelAhead(Stock stock)
    {
        double limitMbit = stock == _bulk ? _bulkLimitMbit : double.PositiveInfinity;
        return stock.NetMbps > 0 || stock.HeldMbit > limitMbit ? limitMbit : 0;
    }

    private double SecondsToLevel(Stock stock) =>
        stock.NetMbps == 0 ? double.PositiveInfinity : (LevelAhead(stock) - stock.HeldMbit) / stock.NetMbps;

    private void SumInflows()
    {
        _stocks.Halt();

        // A source can start with more than its limit, and then keeps nothing new.
        _bulk.InMbps = _bulk.HeldMbit > _bulkLimitMbit ? 0 : _producedMbps;
        _lostMbps = _producedMbps - _bulk.InMbps;
        foreach (var beam in _receiving)
        {
            foreach (var current in beam.Arriving)
                _stocks.Move(current.Rank).InMbps += current.Mbps;
        }
    }

    /// <summary>A stock that holds data takes all the room that is left. An empty one passes on what comes.</summary>
    private void SetOutflows()
    {
        double roomMbps = 0;
        foreach (var beam in _sending)
            roomMbps += beam.RateMbps;

        _outflows.Clear();
        for (int at = 0; at < _stocks.InOrder.Count && roomMbps > 0; at++)
        {
            var stock = _stocks.Move(_stocks.InOrder[at].Rank);
            if (stock == _bulk && _isEndless && stock.HeldMbit == 0)
                stock.InMbps = roomMbps;
            stock.OutMbps = stock.HeldMbit > 0 ? roomMbps : Math.Min(roomMbps, stock.InMbps);
            roomMbps -= stock.OutMbps;
            if (stock.OutMbps > 0)
                _outflows.Add(new(stock.Rank, stock.OutMbps));
        }

        bool overflows = _bulk.HeldMbit >= _bulkLimitMbit && _bulk.NetMbps > 0;
        if (overflows)
        {
            _lostMbps = _bulk.NetMbps;
            _bulk.InMbps = _bulk.OutMbps;
        }
    }

    /// <summary>The link that is served first takes the most urgent data.</summary>
    private void FillBeams()
    {
        int at = 0;
        foreach (var beam in _sending)
        {
            _mix.Clear();
            double roomMbps = beam.RateMbps;
            while (roomMbps > 0 && at < _outflows.Count)
            {
                var (rank, leftMbps) = _outflows[at];
                double takenMbps = Math.Min(roomMbps, leftMbps);
                _mix.Add(new(rank, takenMbps));
                roomMbps -= takenMbps;
                _outflows[at] = new(rank, leftMbps - takenMbps);
                if (takenMbps == leftMbps)
                    at++;
            }

            beam.Carry(_mix);
        }
    }

    private void SetWake()
    {
        double sleepS = double.PositiveInfinity;
        foreach (var stock in _stocks.Moving)
            sleepS = Math.Min(sleepS, SecondsToLevel(stock));
        if (double.IsPositiveInfinity(sleepS))
            return;

        double wakeS = _agenda.NowS + Math.Min(sleepS, LongestSleepS);
        if (wakeS >= _wakeS)
            return;

        _wakeS = wakeS;
        _agenda.At(wakeS, _wake);
    }

    private void Wake()
    {
        if (_agenda.NowS != _wakeS)
            return;

        _wakeS = double.PositiveInfinity;
        Touch();
    }

    private void TakeProductionStep()
    {
        Touch();
        var steps = Node.Production!;
        _producedMbps = steps[_nextStep].RateMbps;
        _nextStep++;
        if (_nextStep < steps.Count)
            _agenda.At(Math.Max(_agenda.NowS, steps[_nextStep].StartS), TakeProductionStep);
    }
}

namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>One class of data at one node.</summary>
internal sealed class Stock(int rank)
{
    public int Rank => rank;

    public double HeldMbit { get; set; }

    public double InMbps { get; set; }

    public double OutMbps { get; set; }

    public double NetMbps => InMbps - OutMbps;

    public bool IsMoving { get; set; }
}

/// <summary>
/// A node's stocks. Only those that are moving may be changed, and the rest count as one sum, so that bursts which are
/// stranded for days add nothing to the work of each change. Bulk data is always there, and always moving.
/// </summary>
internal sealed class Stocks
{
    private double _restingMbit;

    public Stocks()
    {
        InOrder = [Bulk];
        Moving = [Bulk];
    }

    public Stock Bulk { get; } = new(Current.Bulk) { IsMoving = true };

    /// <summary>By rank, so bulk data is the last.</summary>
    public List<Stock> InOrder { get; }

    public List<Stock> Moving { get; }

    /// <summary>With none resting it is exactly 0, whatever rounding has left of the sum.</summary>
    public double RestingMbit => InOrder.Count > Moving.Count ? _restingMbit : 0;

    public double HeldMbit
    {
        get
        {
            double heldMbit = RestingMbit;
            foreach (var stock in Moving)
                heldMbit += stock.HeldMbit;
            return heldMbit;
        }
    }

    /// <summary>The stock of a rank, which is made if there is none, and is moving from now on.</summary>
    public Stock Move(int rank)
    {
        int place = PlaceOf(rank);
        _restingMbit = RestingMbit;
        if (InOrder[place].Rank != rank)
            InOrder.Insert(place, new(rank));

        var stock = InOrder[place];
        if (!stock.IsMoving)
        {
            stock.IsMoving = true;
            _restingMbit -= stock.HeldMbit;
            Moving.Add(stock);
        }

        return stock;
    }

    /// <summary>Sets every rate to 0, and forgets the bursts that are gone.</summary>
    public void Halt()
    {
        _restingMbit = RestingMbit;
        foreach (var stock in Moving)
        {
            stock.InMbps = 0;
            stock.OutMbps = 0;
            if (stock == Bulk)
                continue;

            stock.IsMoving = false;
            _restingMbit += stock.HeldMbit;
            if (stock.HeldMbit == 0)
                InOrder.RemoveAt(PlaceOf(stock.Rank));
        }

        Moving.Clear();
        Moving.Add(Bulk);
    }

    /// <summary>The first place whose rank is no lower.</summary>
    private int PlaceOf(int rank)
    {
        int low = 0;
        int high = InOrder.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (InOrder[middle].Rank < rank)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }
}

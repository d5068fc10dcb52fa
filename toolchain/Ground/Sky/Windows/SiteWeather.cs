namespace Fsw.Ground.Sky.Windows;

/// <summary>The chance that a node's sky is clear, over a plan's seconds. A spacecraft's always is.</summary>
internal sealed class SiteWeather
{
    private readonly long _node;
    private readonly Place _place;
    private readonly PlanClock _clock;
    private readonly double _endS;
    private readonly ForecastRow[] _rows;
    private readonly double[] _startsS;

    public SiteWeather(long node, Place place, PlanClock clock)
    {
        _node = node;
        _place = place;
        _clock = clock;
        _endS = clock.ToPlanS(clock.End - clock.Start);
        var rows = place.Forecast?.Of(node, clock.Epoch) ?? [];
        _rows = [.. rows.Where(row => row.StartS < row.EndS && row.EndS > 0 && row.StartS < _endS)];
        _startsS = [.. _rows.Select(row => row.StartS)];
    }

    public double ClearAt(double planS)
    {
        int row = LastBegunBy(planS);
        return row >= 0 && planS < _rows[row].EndS ? _rows[row].Clear : _place.Clear;
    }

    /// <summary>Adds at least the times between two at which the chance changes.</summary>
    public void AddChanges(double startS, double endS, List<double> changesS)
    {
        for (int row = Math.Max(0, LastBegunBy(startS)); row < _rows.Length && _rows[row].StartS < endS; row++)
            changesS.AddRange(_rows[row].StartS, _rows[row].EndS);
    }

    /// <summary>What its forecast's reader noted, and the first time that the forecast leaves out.</summary>
    public IEnumerable<string> Notes()
    {
        if (_place.Forecast is not { } forecast)
            return [];

        double coveredUntilS = 0;
        foreach (var row in _rows.TakeWhile(row => row.StartS <= coveredUntilS))
            coveredUntilS = row.EndS;
        if (coveredUntilS >= _endS)
            return forecast.Notes;

        string gap =
            $"{forecast.Path} has nothing for node {_node} at {_clock.Epoch.PlusSeconds(coveredUntilS)}; "
            + $"where it has none, the chance of a clear sky is taken to be {_place.Clear}";
        return [.. forecast.Notes, gap];
    }

    private int LastBegunBy(double planS)
    {
        int found = Array.BinarySearch(_startsS, planS);
        return found >= 0 ? found : ~found - 1;
    }
}

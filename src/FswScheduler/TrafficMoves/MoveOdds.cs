using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// Learns which moves suit a plan. Each gets a share of the work that follows how much it has lately stirred the
/// schedule for the work that it took, and none is ever left out.
/// </summary>
internal sealed class MoveOdds
{
    private const int LotCount = 4096;

    // The part of the work that is split evenly.
    private const double EvenPart = 0.4;

    // What is left of a move's record after each stage.
    private const double Memory = 0.85;

    // A move that costs less, as one does that never applies, is drawn no more often for that.
    private const double MinVisitsPerDraw = 128;

    // Every record counts this much work more, so that one lucky draw is not taken for a high yield.
    private const double PriorVisits = 1000;

    private const int VisitsPerLearning = 1024;

    private readonly WorkMeter _work;
    private readonly Record[] _records;
    private readonly double[] _odds;
    private readonly byte[] _lots = new byte[LotCount];

    public MoveOdds(int choices, WorkMeter work)
    {
        _work = work;
        _records = new Record[choices];
        _odds = new double[choices];
    }

    public int Draw(SeededRandom random) => _lots[random.Below(LotCount)];

    /// <param name="stir">How much the draw has changed the schedule, in any unit.</param>
    public void Note(int choice, double stir, long visits)
    {
        ref var record = ref _records[choice];
        record.Stir += stir;
        record.Visits += visits;
        record.Draws++;
    }

    /// <summary>Sets the odds for the next stage.</summary>
    public void Learn()
    {
        _work.Visit(VisitsPerLearning);
        double totalYield = 0;
        foreach (var record in _records)
            totalYield += record.Yield;

        double totalOdds = 0;
        for (int choice = 0; choice < _records.Length; choice++)
        {
            var record = _records[choice];
            double earnedPart = totalYield > 0 ? record.Yield / totalYield : 0;
            double workPart = (EvenPart / _records.Length) + ((1 - EvenPart) * earnedPart);
            _odds[choice] = workPart / Math.Max(MinVisitsPerDraw, record.Visits / (1 + record.Draws));
            totalOdds += _odds[choice];
            _records[choice] = new(Memory * record.Stir, Memory * record.Visits, Memory * record.Draws);
        }

        DealLots(totalOdds);
    }

    private void DealLots(double totalOdds)
    {
        int lot = 0;
        double oddsSoFar = 0;
        for (int choice = 0; choice < _odds.Length; choice++)
        {
            // Each has one lot, and its part of the rest.
            oddsSoFar += _odds[choice];
            int endLot = choice + 1 + (int)Math.Round((LotCount - _odds.Length) * oddsSoFar / totalOdds);
            for (; lot < endLot; lot++)
                _lots[lot] = (byte)choice;
        }
    }

    private record struct Record(double Stir, double Visits, double Draws)
    {
        public readonly double Yield => Stir / (PriorVisits + Visits);
    }
}

using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// Simulated annealing under the traffic model. Missions differ a hundredfold in what a link is worth, so temperatures
/// are parts of what the schedule's mean link gains.
/// </summary>
internal sealed class TrafficAnnealer(Workspace space, TrafficFlow flow, TrafficSampler sampler, Focus focus)
{
    private const double FirstTemperature = 0.05;
    private const double LastTemperature = 1.5e-4;

    // In a schedule with fewer links than this, each shapes more of the whole, and the start is hotter to match.
    private const double ManyLinks = 100;
    private const double MaxFirstTemperature = 1;

    // A change by more than this many temperatures says no more about its move than one by so many.
    private const double MaxStir = 4;

    private readonly double[] _tolerances = Annealer.Tolerances;
    private readonly TrafficMoveSet _moves = new(space, flow, sampler, focus);
    private readonly MoveOdds _odds = new(TrafficMoveSet.Choices.Length, space.Work);
    private readonly Cooling _cooling = new(space);
    private readonly double _withoutLinksMbit = flow.BulkValueMbit;
    private double _temperatureMbit;

    /// <param name="progress">From 0, hot, to 1, frozen.</param>
    public void CoolTo(double progress)
    {
        int links = Math.Max(1, space.Timelines.LinkCount);
        double linkMbit = (flow.BulkValueMbit - _withoutLinksMbit) / links;
        if (linkMbit <= 0)
            linkMbit = space.Partners.TypicalAcquisitionMbit;

        double first = Math.Clamp(FirstTemperature * ManyLinks / links, FirstTemperature, MaxFirstTemperature);
        _temperatureMbit = linkMbit * first * PortableMath.Exp(progress * PortableMath.Log(LastTemperature / first));
        space.Score.Reprice(_cooling, progress);
        _odds.Learn();
    }

    public void TryMove()
    {
        long visitsBefore = space.Work.Visits;
        int choice = _odds.Draw(space.Random);
        bool edited = _moves.Try(choice);
        double tolerance = _tolerances[space.Random.Below(_tolerances.Length)];
        bool isKept = space.Conclude(edited, minGainMbit: _temperatureMbit * tolerance);

        double stir = isKept ? Math.Min(Math.Abs(space.Score.LastGainMbit) / _temperatureMbit, MaxStir) : 0;
        _odds.Note(choice, stir * stir, space.Work.Visits - visitsBefore);
    }
}

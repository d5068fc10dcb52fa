using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>A changed schedule, scored against the one that is being explained.</summary>
internal sealed class WhatIf(Situation situation, Schedule changed)
{
    public const string BufferKey = "buffer_tbit";
    public const string FairnessKey = "fairness";

    // Two sums of the same flows differ by less than this part of their size.
    private const double RoundingPart = 1e-9;

    public Schedule Schedule => changed;

    public Score Score { get; } = new(changed);

    /// <summary>It is 0 where the two values differ only by rounding.</summary>
    public double GainTbit => Difference(Score.ValueTbit, situation.Score.ValueTbit);

    /// <summary>The shortfalls that are new, or greater than they were.</summary>
    public IEnumerable<Shortfall> Worsened => Score.Shortfalls.Where(IsWorse);

    /// <summary>The bursts that were on time, and no longer are.</summary>
    public IEnumerable<Burst> MadeLate =>
        Fates.Where(fate => fate.Before.IsOnTime && !fate.After.IsOnTime).Select(fate => fate.Before.Burst);

    public IEnumerable<Burst> Saved =>
        Fates.Where(fate => !fate.Before.IsOnTime && fate.After.IsOnTime).Select(fate => fate.Before.Burst);

    /// <summary>What else it changes, as clauses that each start with a semicolon.</summary>
    public string SideEffects => string.Concat(FindSideEffects().Select(effect => $"; {effect}"));

    private IEnumerable<(BurstFate Before, BurstFate After)> Fates =>
        (situation.Score.Traffic?.Bursts ?? []).Zip(Score.Traffic?.Bursts ?? []);

    public bool SendsMore(long node) => Difference(SentMbit(Score, node), SentMbit(situation.Score, node)) > 0;

    private IEnumerable<string> FindSideEffects()
    {
        if (Saved.Any())
            yield return $"{situation.Bursts.List(Saved)} would be on time";
        if (MadeLate.Any())
            yield return $"{situation.Bursts.List(MadeLate)} would be late";
        foreach (var alike in Worsened.GroupBy(shortfall => shortfall.Constraint))
        {
            string nodes = Wording.List(alike.Select(shortfall => situation.Words.Node(shortfall.Node)));
            yield return $"{nodes} would miss {alike.Key}";
        }
    }

    private static double Difference(double after, double before) =>
        Math.Abs(after - before) > RoundingPart * Math.Max(Math.Abs(after), Math.Abs(before)) ? after - before : 0;

    private static double SentMbit(Score score, long node) =>
        score.Sources.Where(service => service.Source.Id == node).Sum(service => service.SentMbit)
        + score.Relays.Where(load => load.Relay.Id == node).Sum(load => load.SentMbit);

    private static double MissedBy(Shortfall shortfall) => Math.Abs(shortfall.Achieved - shortfall.Wanted);

    private bool IsWorse(Shortfall after)
    {
        var before = situation.Score.Shortfalls.FirstOrDefault(old =>
            old.Constraint == after.Constraint && old.Node == after.Node
        );
        return before is null || Difference(MissedBy(after), MissedBy(before)) > 0;
    }
}

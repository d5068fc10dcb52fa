using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>
/// The plan's bursts, and in their places those that it left out because no window names their nodes.
/// </summary>
internal sealed class BurstList
{
    private readonly Situation _situation;
    private readonly List<Burst> _all;

    public BurstList(Situation situation)
    {
        _situation = situation;
        _all = [.. situation.Plan.Bursts];
        foreach (var (place, burst) in (situation.Network?.Rules.Bursts ?? []).Index())
        {
            if (BurstNodes.Of(burst).Any(node => situation.Index.FindNode(node) is null))
                _all.Insert(Math.Min(place, _all.Count), burst);
        }
    }

    public IReadOnlyList<Burst> All => _all;

    /// <summary>Counted from 1.</summary>
    public int NumberOf(Burst burst) => 1 + _all.FindIndex(other => ReferenceEquals(other, burst));

    /// <summary>Null for one that the plan left out.</summary>
    public BurstFate? FateOf(Burst burst) =>
        _situation.Score.Traffic?.Bursts.FirstOrDefault(fate => ReferenceEquals(fate.Burst, burst));

    /// <summary>"burst 3", or "bursts 3 and 5".</summary>
    public string List(IEnumerable<Burst> bursts)
    {
        int[] numbers = [.. bursts.Select(NumberOf).Order()];
        return $"{(numbers.Length == 1 ? "burst" : "bursts")} {Wording.List(numbers.Select(number => $"{number}"))}";
    }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <summary>
/// The paper's fractionation into equal slots. With light time, a far planet's slots come earlier by its range, so
/// that what is sent in a slot arrives in the same one.
/// </summary>
internal sealed class Slots
{
    private readonly Dictionary<string, int> _leadS;

    public Slots(PlanIndex index, int lengthS)
    {
        LengthS = lengthS;
        var far = index.Plan.Windows.Where(window =>
            index.FindNode(window.Tx)!.Body != index.FindNode(window.Rx)!.Body
        );
        _leadS = far.GroupBy(window => index.FindNode(window.Tx)!.Body, index.Plan.ShiftS)
            .ToDictionary(shifts => shifts.Key, shifts => (int)shifts.Average());
        Count = (index.Plan.HorizonS + _leadS.Values.DefaultIfEmpty().Max() + lengthS - 1) / lengthS;
    }

    public int LengthS { get; }

    public int Count { get; }

    /// <summary>How much earlier than the receiving planet's a node's slots are.</summary>
    public int LeadS(Node node) => _leadS.GetValueOrDefault(node.Body);

    /// <summary>The parts of a time on a node's clock, one for each slot that it touches.</summary>
    public IEnumerable<(int Slot, int StartS, int EndS)> Cut(Node node, int startS, int endS)
    {
        int leadS = LeadS(node);
        for (int slot = (startS + leadS) / LengthS; (slot * LengthS) - leadS < endS; slot++)
        {
            yield return (
                slot,
                Math.Max(startS, (slot * LengthS) - leadS),
                Math.Min(endS, ((slot + 1) * LengthS) - leadS)
            );
        }
    }
}

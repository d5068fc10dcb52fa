using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

/// <summary>
/// The paper's fractionation into equal slots. With light time, a far planet's slots come earlier by its range, so
/// that what is sent in a slot arrives in the same one.
/// </summary>
internal sealed class Slots
{
    private readonly Dictionary<string, int> _leadSOfBody;

    public Slots(PlanIndex index, int lengthS)
    {
        LengthS = lengthS;
        var far = index.Plan.Windows.Where(window => index.SenderOf(window).Body != index.ReceiverOf(window).Body);
        var shiftsByBody = far.GroupBy(window => index.SenderOf(window).Body, index.Plan.ShiftS);
        _leadSOfBody = shiftsByBody.ToDictionary(shifts => shifts.Key, shifts => (int)shifts.Average());

        int maxLeadS = _leadSOfBody.Values.DefaultIfEmpty().Max();
        int coveredS = index.Plan.HorizonS + maxLeadS;
        Count = (coveredS + lengthS - 1) / lengthS;
    }

    public int LengthS { get; }

    public int Count { get; }

    /// <summary>How much earlier than the receiving planet's a node's slots are.</summary>
    public int LeadS(Node node) => _leadSOfBody.GetValueOrDefault(node.Body);

    /// <summary>The parts of a time on a node's clock, one for each slot that it touches.</summary>
    public IEnumerable<(int Slot, int StartS, int EndS)> Cut(Node node, int startS, int endS)
    {
        int leadS = LeadS(node);
        int slot = (startS + leadS) / LengthS;
        int slotStartS = (slot * LengthS) - leadS;
        while (slotStartS < endS)
        {
            int slotEndS = slotStartS + LengthS;
            yield return (slot, Math.Max(startS, slotStartS), Math.Min(endS, slotEndS));
            slot++;
            slotStartS = slotEndS;
        }
    }
}

using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// The part of the plan's time in which moves are drawn. It goes round the plan, so that each move finds its place near
/// the last one's, and costs no more in a long plan than in a short one.
/// </summary>
internal sealed class Focus
{
    private const int MinWindowsPerPart = 32;
    private const int MinPartS = 5400;

    // The parts have about as many windows' edges each. There is one more entry, which closes the last part.
    private readonly int[] _startsS;
    private readonly int[][] _sourceWindows;
    private readonly int[][] _relayWindows;
    private int _part;

    public Focus(Workspace space)
    {
        var index = space.Index;
        int OpensS(int window) =>
            Math.Max(index.Windows[window].StartS, space.Limits.AddsFromS[index.Windows[window].Pair]);
        bool IsUsable(int window) =>
            index.LeadsDown(index.Windows[window].Pair) && OpensS(window) < index.Windows[window].EndS;

        int[] usable = [.. Enumerable.Range(0, index.Plan.Windows.Count).Where(IsUsable)];
        int[] edgesS = [.. usable.Select(OpensS), .. usable.Select(window => index.Windows[window].EndS)];
        Array.Sort(edgesS);
        _startsS = edgesS.Length == 0 ? [0, index.Plan.HorizonS] : PartStartsS(edgesS);
        var byRole = usable.ToLookup(window => index.Nodes[index.Pairs[index.Windows[window].Pair].TxNode].Role);
        _sourceWindows = ListByPart(index, byRole[NodeRole.Source], OpensS);
        _relayWindows = ListByPart(index, byRole[NodeRole.Relay], OpensS);
    }

    public int PartCount => _startsS.Length - 1;

    public bool IsFirst => _part == 0;

    public bool IsLast => _part == PartCount - 1;

    public int FromS => _startsS[_part];

    public int ToS => _startsS[_part + 1];

    /// <summary>Those toward the ground that are open in the part.</summary>
    public int[] Windows(bool fromRelays) => fromRelays ? _relayWindows[_part] : _sourceWindows[_part];

    public void MoveTo(int part) => _part = part;

    private static int[] PartStartsS(int[] edgesS)
    {
        int byWindows = edgesS.Length / (2 * MinWindowsPerPart);
        int parts = Math.Max(1, Math.Min(byWindows, (edgesS[^1] - edgesS[0]) / MinPartS));
        var startsS = Enumerable.Range(0, parts).Select(part => edgesS[(long)edgesS.Length * part / parts]);
        return [.. startsS.Append(edgesS[^1]).Distinct()];
    }

    private int[][] ListByPart(PlanIndex index, IEnumerable<int> usable, Func<int, int> opensS)
    {
        List<int>[] lists = [.. _startsS.Skip(1).Select(_ => new List<int>())];
        foreach (int window in usable)
        {
            int found = Array.BinarySearch(_startsS, opensS(window));
            int part = found >= 0 ? found : ~found - 1;
            for (; part < lists.Length && _startsS[part] < index.Windows[window].EndS; part++)
                lists[part].Add(window);
        }

        return Array.ConvertAll(lists, list => list.ToArray());
    }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Planning;

/// <summary>Puts windows that have rates of their own in a plan's order.</summary>
internal static class TrafficWindows
{
    /// <summary>
    /// Where two of one pair overlap, the one that is expected to carry more keeps the shared time, and of two equals
    /// the earlier.
    /// </summary>
    public static Window[] Arrange(IEnumerable<Window> windows, IReadOnlyDictionary<long, Node> nodes)
    {
        List<Window> arranged = [];
        var inOrder = windows.OrderBy(window => (window.Tx, window.Rx, window.StartS, window.EndS));
        foreach (var pair in inOrder.GroupBy(window => (window.Tx, window.Rx)))
        {
            double nodesMbps = Math.Min(nodes[pair.Key.Tx].RateMbps, nodes[pair.Key.Rx].RateMbps);
            AddPair([.. pair], nodesMbps, arranged);
        }

        return [.. arranged];
    }

    /// <param name="windows">In order of start.</param>
    private static void AddPair(Window[] windows, double nodesMbps, List<Window> arranged)
    {
        // The windows that have begun, with the best on top. One that has ended leaves when it comes to the top.
        PriorityQueue<int, (double NegatedMbps, int Place)> begun = new();
        int[] edgesS = [.. windows.SelectMany(window => new[] { window.StartS, window.EndS }).Distinct().Order()];
        int next = 0;
        int lastAdded = -1;
        foreach (var (startS, endS) in edgesS.Zip(edgesS.Skip(1)))
        {
            for (; next < windows.Length && windows[next].StartS == startS; next++)
            {
                double expectedMbps = windows[next].Confidence * Math.Min(nodesMbps, windows[next].RateMbps);
                begun.Enqueue(next, (-expectedMbps, next));
            }

            while (begun.Count > 0 && windows[begun.Peek()].EndS <= startS)
                begun.Dequeue();
            if (!begun.TryPeek(out int best, out _))
                continue;

            if (best == lastAdded)
                arranged[^1] = arranged[^1] with { EndS = endS };
            else
                arranged.Add(windows[best] with { StartS = startS, EndS = endS });
            lastAdded = best;
        }
    }
}

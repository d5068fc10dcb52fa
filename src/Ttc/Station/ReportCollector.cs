using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>
/// Puts together the reports of one command. They go down just before its completion, so their sequence counts give
/// their places, and one that is lost can be taken from an earlier answer of the same length.
/// </summary>
internal sealed class ReportCollector
{
    // By sequence count.
    private readonly Dictionary<int, Message> _reports = [];

    // The latest first. A command that is sent again completes again.
    private readonly List<(int SequenceCount, int Packets)> _completions = [];

    public void AddReport(int sequenceCount, Message report) => _reports[sequenceCount] = report;

    public void AddCompletion(int sequenceCount, int packets) => _completions.Insert(0, (sequenceCount, packets));

    /// <summary>The latest report for each place, or null while one is missing.</summary>
    public Message[]? Assemble()
    {
        if (_completions.Count == 0)
            return null;
        var reports = new Message[_completions[0].Packets];
        for (int place = 0; place < reports.Length; place++)
        {
            if (LatestAt(place, reports.Length) is not { } report)
                return null;
            reports[place] = report;
        }

        return reports;
    }

    private Message? LatestAt(int place, int packets)
    {
        foreach (var completion in _completions)
        {
            if (completion.Packets != packets)
                continue;
            int firstCount = completion.SequenceCount - packets;
            int sequenceCount = (firstCount + place) & (SpacePacket.SequenceCounts - 1);
            if (_reports.TryGetValue(sequenceCount, out var report))
                return report;
        }

        return null;
    }
}

using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>
/// Puts together the reports of one command. They go down just before its completion, so their sequence counts give
/// their places, and one that is lost can be taken from an earlier answer of the same length.
/// </summary>
internal sealed class ReportCollector
{
    // By sequence count. One from a later version is null: it fills its place, and is left out.
    private readonly Dictionary<int, Message?> _reports = [];

    // The latest first. A command that is sent again is answered again.
    private readonly List<(int SequenceCount, int Packets)> _completions = [];

    public void AddReport(int sequenceCount, Message? report) => _reports[sequenceCount] = report;

    public void AddCompletion(int sequenceCount, int packets) => _completions.Insert(0, (sequenceCount, packets));

    /// <summary>The latest report for each place, or null while one is missing.</summary>
    public Message[]? Assemble()
    {
        if (_completions.Count == 0)
            return null;
        int packets = _completions[0].Packets;
        List<Message> reports = [];
        for (int place = 0; place < packets; place++)
        {
            if (LatestCountAt(place, packets) is not { } sequenceCount)
                return null;
            if (_reports[sequenceCount] is { } report)
                reports.Add(report);
        }

        return [.. reports];
    }

    private int? LatestCountAt(int place, int packets)
    {
        foreach (var completion in _completions)
        {
            if (completion.Packets != packets)
                continue;
            int firstCount = completion.SequenceCount - packets;
            int sequenceCount = (firstCount + place) & (SpacePacket.SequenceCounts - 1);
            if (_reports.ContainsKey(sequenceCount))
                return sequenceCount;
        }

        return null;
    }
}

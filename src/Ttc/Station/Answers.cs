using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Station;

/// <summary>
/// Puts together the reports of one command. They go down just before its completion, so their sequence counts give
/// their places, and one that is lost can be taken from an earlier answer of the same length.
/// </summary>
internal sealed class Answers
{
    private readonly Dictionary<int, Message> _reports = [];
    private readonly List<(int SequenceCount, int Packets)> _completions = [];

    public void AddReport(int sequenceCount, Message report) => _reports[sequenceCount] = report;

    public void AddCompletion(int sequenceCount, int packets) => _completions.Insert(0, (sequenceCount, packets));

    /// <summary>The latest report for each place, or null while one is missing.</summary>
    public Message[]? Whole()
    {
        if (_completions is not [var (_, packets), ..])
            return null;
        Message[] found = [.. Enumerable.Range(0, packets).SelectMany(place => Heard(place, packets).Take(1))];
        return found.Length == packets ? found : null;
    }

    private IEnumerable<Message> Heard(int place, int packets) =>
        _completions
            .Where(completion => completion.Packets == packets)
            .Select(completion =>
                _reports.GetValueOrDefault(
                    (completion.SequenceCount - packets + place) & (SpacePacket.SequenceCounts - 1)
                )
            )
            .OfType<Message>();
}

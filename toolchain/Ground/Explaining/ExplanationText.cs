using System.Text;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Explaining;

/// <summary>An explanation as lines for a terminal. A long one is summed up, by kind of cause.</summary>
internal sealed class ExplanationText(Wording words, bool showsAll)
{
    private const int MaxCauses = 24;
    private const int MaxLinks = 12;
    private const int MaxPairs = 12;
    private const string Indent = "  ";

    private readonly StringBuilder _text = new();
    private bool _isSummedUp;

    public string Of(Explanation explanation, Forcing? forcing)
    {
        Line(0, explanation.Summary);
        foreach (string note in explanation.Notes)
            Line(1, note);
        if (explanation.Account is null)
            AddLinks(explanation.Links);
        AddCauses(explanation.Causes);
        if (_isSummedUp)
            Line(1, "This is a summary. Ask with --from, --to and --at for one window, or with --all for everything.");
        if (forcing is not null)
            AddForcing(forcing);
        return _text.ToString();
    }

    private static int LengthS(IEnumerable<Cause> causes) =>
        causes
            .GroupBy(cause => cause.Pair)
            .Sum(ofPair => TimeRange.Union(ofPair.Select(cause => cause.Time)).Sum(time => time.LengthS));

    private void Line(int depth, string line) =>
        _text.Append(string.Concat(Enumerable.Repeat(Indent, depth))).Append(line).Append('\n');

    private void AddLinks(IReadOnlyList<Link> links)
    {
        int shown = showsAll || links.Count <= MaxLinks ? links.Count : MaxLinks - 1;
        foreach (var link in links.Take(shown))
            Line(1, $"Link from {words.Link(link)}");
        if (shown == links.Count)
            return;

        Line(1, $"and {links.Count - shown} more links");
        _isSummedUp = true;
    }

    private void AddCauses(IReadOnlyList<Cause> causes)
    {
        bool listsEach = showsAll || causes.Count <= MaxCauses;
        _isSummedUp |= !listsEach;
        var ofPairs = causes.GroupBy(cause => cause.Pair).ToArray();
        if (!listsEach && ofPairs.Length > MaxPairs)
        {
            AddKinds(1, causes.Where(cause => cause.Pair is null), namesPair: false);
            Line(1, $"No link, over {ofPairs.Length} pairs:");
            AddKinds(2, causes.Where(cause => cause.Pair is not null), namesPair: true);
            return;
        }

        foreach (var ofPair in ofPairs)
        {
            if (ofPair.Key is var (tx, rx))
                Line(1, $"No link from {words.Pair(tx, rx)}:");

            int depth = ofPair.Key is null ? 1 : 2;
            if (listsEach || ofPair.Key is null)
                AddEach(depth, ofPair);
            else
                AddKinds(depth, ofPair, namesPair: false);
        }
    }

    private void AddEach(int depth, IEnumerable<Cause> causes)
    {
        foreach (var cause in causes)
            Line(depth, $"{words.Span(cause.StartS, cause.EndS)}: {cause.Text}");
    }

    /// <summary>Each kind by its longest case, and the kinds that take most time first.</summary>
    private void AddKinds(int depth, IEnumerable<Cause> causes, bool namesPair)
    {
        foreach (var alike in causes.GroupBy(cause => cause.Kind).OrderByDescending(LengthS))
        {
            var longest = alike.MaxBy(cause => cause.Time.LengthS)!;
            string pair = namesPair && longest.Pair is var (tx, rx) ? $"{words.Pair(tx, rx)}, " : "";
            string others =
                alike.Count() > 1
                    ? $" (and {alike.Count() - 1} more like it, {Wording.Duration(LengthS(alike))} in all)"
                    : "";
            Line(depth, $"{pair}{words.Span(longest.StartS, longest.EndS)}: {longest.Text}{others}");
        }
    }

    private void AddForcing(Forcing forcing)
    {
        foreach (string sentence in forcing.Sentences)
            Line(1, sentence);
        Line(1, "To force it, add this at the end of the network file:");
        _text.Append('\n').Append(forcing.PinsText);
    }
}

using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>The comment in which a CCSDS scenario's table says when its second 0 is.</summary>
internal static partial class CsvStart
{
    /// <summary>A draft whose offsets count from that date, unless the operator gives another.</summary>
    public static PlanDraft Draft(string text, string path, PlanSettings settings)
    {
        var comment = StartComment().Match(text);
        if (!comment.Success)
            return new(path, settings);

        string date = comment.Groups["date"].Value.Trim();
        var declared = DateText.Readings(date) is [var only] ? only : (Instant?)null;
        int line = 1 + text.AsSpan(0, comment.Index).Count('\n');
        var draft = new PlanDraft(path, settings) { Line = line };
        if (declared is null)
            draft.Note($"the starting time {Spelling.Quote(date)} is not one clear date, and is ignored");
        else if (settings.Epoch is null)
            draft.StatedEpoch = (declared.Value, line);
        else if (settings.Epoch != declared)
            draft.Note($"--epoch counts in place of the starting time, {declared}");
        return draft;
    }

    [GeneratedRegex(@"#\s*simulation start(ing)? time:(?<date>[^\n,;|\t""]*)", RegexOptions.IgnoreCase)]
    private static partial Regex StartComment();
}

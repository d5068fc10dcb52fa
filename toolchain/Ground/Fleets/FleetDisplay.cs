using System.Text.Json;
using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ground.Networks;

namespace Fsw.Ground.Fleets;

/// <summary>Shows a fleet's status, one row for each node.</summary>
public static class FleetDisplay
{
    private const string Blank = "-";

    private static readonly string[] Headings =
    [
        "node",
        "name",
        "plan",
        "digest",
        "start",
        "next",
        "mode",
        "terminals",
        "stored",
        "repairs",
        "marks",
    ];

    /// <summary>The table, and under it why each silent node is.</summary>
    public static string Text(IReadOnlyList<NodeView> views, NodeNames names)
    {
        var troubles = views.Where(view => view.Trouble is not null).Select(view => $"{view.Node}: {view.Trouble}\n");
        return TextTable.Of([Headings, .. views.Select(view => Row(view, names))]) + string.Concat(troubles);
    }

    public static void WriteJson(Utf8JsonWriter json, IReadOnlyList<NodeView> views, NodeNames names)
    {
        json.WriteStartObject();
        json.WriteBoolean("agreed", views.All(view => view.Marks.Count == 0));
        json.WriteStartArray("nodes");
        foreach (var view in views)
            WriteNode(json, view, names);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static string[] Row(NodeView view, NodeNames names)
    {
        var marks = view.Marks.Select(mark =>
            mark == NodeView.Silent && view.AgeS is { } ageS ? $"{mark} for {ageS:0} s" : mark
        );
        string marked = view.Marks.Count > 0 ? $"! {string.Join(", ", marks)}" : "";
        string name = names.NameOf(view.Node.Id) is { } given ? NameText.Printable(given) : Blank;
        string[] cells = view.Status is { } status ? Cells(status, names) : [];
        var blanks = Enumerable.Repeat(Blank, Headings.Length);
        string[] row = [$"{view.Node.Id}", name, .. cells];
        return [.. row.Concat(blanks).Take(Headings.Length - 1), marked];
    }

    private static string[] Cells(NodeStatus status, NodeNames names)
    {
        string[] plan =
            status.Plan == 0 ? [Blank, Blank, Blank] : [$"{status.Plan:x8}", DigestText(status), $"{status.Start}"];
        var terminals = status.Terminals.Select(terminal => TerminalText(terminal, names));
        return
        [
            .. plan,
            NextText(status),
            status.IsSafe ? "safe" : "normal",
            string.Join(", ", terminals.DefaultIfEmpty(Blank)),
            status.StoredTbit is { } tbit ? Volume.Text(tbit) : Blank,
            $"{status.Repairs}",
        ];
    }

    // The first release gives no digest from before its repairs, so its own may differ and have no mark.
    private static string DigestText(NodeStatus status)
    {
        if (status.PlannedDigest is { } planned)
            return $"{planned:x16}";
        return status.Repairs > 0 || status.OpenOutages > 0 ? $"{status.Digest:x16} repaired" : $"{status.Digest:x16}";
    }

    private static string NextText(NodeStatus status)
    {
        if (status.LatestPlanFrom > status.Time)
            return $"{status.LatestPlan:x8} at {Instant.FromUnixSeconds(status.LatestPlanFrom.UnixSeconds)}";
        bool isOnlyLoaded = status.LoadedPlan != 0 && status.LoadedPlan != status.LatestPlan;
        return isOnlyLoaded ? $"{status.LoadedPlan:x8} loaded" : Blank;
    }

    private static string TerminalText(TerminalView terminal, NodeNames names)
    {
        if (terminal.IsInhibited)
            return "inhibited";
        return terminal.IsLocked ? $"{terminal.State} {names.NameOrNumber(terminal.Partner)}" : terminal.State;
    }

    private static void WriteNode(Utf8JsonWriter json, NodeView view, NodeNames names)
    {
        json.WriteStartObject();
        json.WriteNumber("node", view.Node.Id);
        json.WriteString("name", names.NameOf(view.Node.Id));
        json.WriteBoolean("answers", !view.IsStale);
        json.WriteStartArray("marks");
        foreach (string mark in view.Marks)
            json.WriteStringValue(mark);
        json.WriteEndArray();
        json.WriteString("trouble", view.Trouble);
        if (view.Status is { } status)
        {
            json.WriteString("plan", $"{status.Plan:x8}");
            json.WriteString("digest", $"{status.PlannedDigest ?? status.Digest:x16}");
            json.WriteString("start", status.Plan == 0 ? null : $"{status.Start}");
            json.WriteNumber("age_s", Math.Round(view.AgeS ?? 0, 1));
            json.WriteStartObject("status");
            StatusDisplay.WriteStructures(
                json,
                status.Reports,
                names,
                status.Reports.Select(report => report.Type).Distinct()
            );
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}

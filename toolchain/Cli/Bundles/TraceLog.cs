using System.Text.Json;
using Fsw.BundleAgent.Bundles;
using Fsw.Ground;
using Fsw.Ground.Networks;

namespace Fsw.Cli.Bundles;

/// <summary>The way of one bundle, and of its echo, put together from status reports that come in any order.</summary>
/// <param name="service">The one that the bundle was sent from.</param>
internal sealed class TraceLog(Endpoint destination, long service)
{
    private static readonly BundleStatus[] Statuses = Enum.GetValues<BundleStatus>();

    // For each node on each leg, the first report of each status.
    private readonly Dictionary<(bool IsBack, string Node), Dictionary<BundleStatus, StatusReport>> _visits = [];
    private long? _createdMs;

    public bool HasReports => _visits.Count > 0;

    /// <summary>Whether the bundle is known to have reached its destination's node.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Where and why the bundle was deleted, if a node has said so.</summary>
    public string? Deletion { get; private set; }

    // A visit that starts with no reception is the leg's source.
    private IEnumerable<Visit> Visits =>
        _visits
            .Select(pair => new Visit(pair.Key.IsBack ? "back" : "out", pair.Key.Node, pair.Value))
            .OrderBy(visit => visit.Leg == "back")
            .ThenBy(visit => visit.Reports.GetValueOrDefault(BundleStatus.Received)?.AtMs ?? long.MinValue)
            .ThenBy(visit => visit.Reports.ContainsKey(BundleStatus.Delivered));

    public void AddEcho() => HasArrived = true;

    public void Add(string reporter, StatusReport report)
    {
        bool isBack = report.Source.Name is not null || report.Source.Service != service;
        _visits.TryAdd((isBack, reporter), []);
        _visits[(isBack, reporter)].TryAdd(report.Status, report);
        if (isBack)
        {
            HasArrived = true;
            return;
        }

        _createdMs = report.CreatedMs;
        if (report.Status == BundleStatus.Deleted)
            Deletion = $"{reporter} has deleted the bundle, for reason {report.Reason}";
        else if (report.Status == BundleStatus.Delivered || IsDestination(reporter))
            HasArrived = true;
    }

    public string Table(NodeNames names)
    {
        string[] headings = ["leg", "node", .. Statuses.Select(status => $"{NameOf(status)} (ms)")];
        string start = _createdMs is { } createdMs ? $"Times count from {DtnTime.At(createdMs)}.\n" : "";
        return start + TextTable.Of([headings, .. Visits.Select(visit => Row(visit, names))]);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("destination", $"{destination}");
        json.WriteBoolean("arrived", HasArrived && Deletion is null);
        json.WriteStartArray("hops");
        foreach (var visit in Visits)
        {
            json.WriteStartObject();
            json.WriteString("leg", visit.Leg);
            json.WriteString("node", visit.Node);
            foreach (var report in visit.Reports.Values.OrderBy(report => report.Status))
                WriteReport(json, report);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static string NameOf(BundleStatus status) => status.ToString().ToLowerInvariant();

    private static string Label(string reporter, NodeNames names) =>
        Endpoint.Parse(reporter) is { Name: null, Node: var node } && names.NameOf(node) is not null
            ? $"{reporter} ({names.NameOrNumber(node)})"
            : reporter;

    private bool IsDestination(string reporter) =>
        Endpoint.Parse(reporter) is { } node && node.Node == destination.Node && node.NodeName == destination.NodeName;

    private string[] Row(Visit visit, NodeNames names) =>
        [
            visit.Leg,
            Label(visit.Node, names),
            .. Statuses.Select(status => Cell(visit.Reports.GetValueOrDefault(status))),
        ];

    private string Cell(StatusReport? report)
    {
        if (report is null)
            return "";
        string time = report.AtMs - _createdMs is { } afterMs ? $"{afterMs}" : "yes";
        return report.Reason == StatusReason.None ? time : $"{time} ({report.Reason})";
    }

    private void WriteReport(Utf8JsonWriter json, StatusReport report)
    {
        json.WriteStartObject(NameOf(report.Status));
        if (report.AtMs is { } atMs)
            json.WriteString("at", $"{DtnTime.At(atMs)}");
        if (report.AtMs - _createdMs is { } afterMs)
            json.WriteNumber("afterMs", afterMs);
        json.WriteNumber("reason", (int)report.Reason);
        json.WriteEndObject();
    }

    private sealed record Visit(string Leg, string Node, Dictionary<BundleStatus, StatusReport> Reports);
}

using System.Text;
using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Explaining;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;

namespace Fsw.Ground.Tests.Explaining;

/// <summary>One table of a network file.</summary>
internal sealed record Craft(long Id, NodeRole Role, int Terminals, double SlewDegPerS)
{
    /// <summary>Its site or its orbit, as keys.</summary>
    public string Place { get; init; } = "";

    public double MaskDeg { get; init; }

    public double SunKeepOutDeg { get; init; }

    public double MaxElevationDeg { get; init; } = 90;

    public double MaxAzimuthDeg { get; init; } = 270;

    public double AccelerationDegPerS2 { get; init; } = 2;

    public LaserLimit? Laser { get; init; }

    /// <summary>Its production, as a key.</summary>
    public string Makes { get; init; } = "";

    public double? BufferTbit { get; init; }
}

/// <summary>One row of a contact plan.</summary>
internal sealed record Row(long Tx, long Rx, int StartS, int EndS, double RateMbps, double Confidence, int RangeS)
{
    public bool Holds(long tx, long rx, int timeS) => Tx == tx && Rx == rx && StartS <= timeS && timeS < EndS;
}

/// <summary>
/// A network file and a contact plan, in a form in which a test can change them. Both go through the readers.
/// </summary>
/// <param name="Folder">Where the orbits' file is.</param>
internal sealed record Mission(string Folder, bool IsTraffic, bool HasOrbits, Craft[] Nodes)
{
    public const int HorizonS = 7200;

    public static Instant Epoch { get; } = Instant.From(new(2025, 10, 4, 12, 0, 0, TimeSpan.Zero));

    /// <summary>Null if fsw windows is to find them.</summary>
    public Row[]? Rows { get; init; }

    /// <summary>The [[links]] tables, each with the greatest range.</summary>
    public (long Tx, long Rx, double WithinKm)[] Rules { get; init; } = [];

    public Outage[] Outages { get; init; } = [];

    public Link[] Pins { get; init; } = [];

    public Burst[] Bursts { get; init; } = [];

    public double Fairness { get; init; }

    public int MinLinkS { get; init; }

    public bool LocksAtOnce { get; init; }

    public string MoreTables { get; init; } = "";

    /// <summary>For what a plan has only from the one before it.</summary>
    public Func<Plan, Plan> Inherit { get; init; } = plan => plan;

    public bool HasWindows =>
        Rows is not null || FoundWindows(ReadNetwork()).Contains("a contact", StringComparison.Ordinal);

    public static Schedule Solve(Plan plan) => LinkScheduler.Solve(new(PlanFormat.ForFormat(plan, PlanFormat.Newest)));

    public Craft Node(long id) => Nodes.Single(node => node.Id == id);

    public Mission With(long id, Func<Craft, Craft> change) => WithAll(node => node.Id == id ? change(node) : node);

    public Mission WithAll(Func<Craft, Craft> change) => this with { Nodes = [.. Nodes.Select(change)] };

    public Built Build()
    {
        var network = ReadNetwork();
        string text = Rows is null ? FoundWindows(network) : TableText();
        var contacts = ContactPlan.Parse(text, "plan", new() { Epoch = Epoch });
        return new(this, network, contacts, new(Inherit(new PlanInputs(contacts, network).Build())));
    }

    private static string TableOf(Craft node)
    {
        string rates = $"rate_deg_s = {node.SlewDegPerS}, acceleration_deg_s2 = {node.AccelerationDegPerS2}";
        return $$"""
            [[nodes]]
            ids = {{node.Id}}
            role = "{{node.Role.ToString().ToLowerInvariant()}}"
            body = "earth"
            terminals = {{node.Terminals}}
            slew_deg_s = {{node.SlewDegPerS}}
            gimbal.sun_keep_out_deg = {{node.SunKeepOutDeg}}
            gimbal.azimuth = { {{rates}}, travel_deg = [-{{node.MaxAzimuthDeg}}, {{node.MaxAzimuthDeg}}] }
            gimbal.elevation = { {{rates}}, travel_deg = [-{{node.MaxElevationDeg}}, {{node.MaxElevationDeg}}] }
            {{node.Place}}
            {{(node.Place.StartsWith("site", StringComparison.Ordinal) ? $"min_elevation_deg = {node.MaskDeg}" : "")}}
            {{(node.Laser is { } laser ? $"laser = {{ on_s = {laser.OnS}, in_s = {laser.InS} }}" : "")}}
            {{(node.BufferTbit is { } tbit ? $"buffer_tbit = {tbit}" : "")}}
            {{node.Makes}}

            """;
    }

    private static string FoundWindows(Network network) =>
        WindowList.Write(network, Epoch, Epoch.PlusSeconds(HorizonS), WindowFormat.Plan).Text;

    private Network ReadNetwork() => NetworkReader.Parse(NetworkText(), Path.Combine(Folder, "network.toml"));

    private string TableText() =>
        "from,to,start_s,end_s,rate_mbps,confidence,owlt\n"
        + string.Concat(
            Rows!.Select(row =>
                $"{row.Tx},{row.Rx},{row.StartS},{row.EndS},{row.RateMbps},{row.Confidence},{row.RangeS}\n"
            )
        );

    private string NetworkText()
    {
        var text = new StringBuilder($"budget_steps = 6000\nfairness = {Fairness}\n");
        if (IsTraffic)
            text.Append($"model = \"traffic\"\nmin_link_s = {MinLinkS}\n");
        if (LocksAtOnce)
            text.Append("[acquisition.near]\nuncertainty_radius_deg = 0.01\ndwell_s = 0.01\nhandover_s = 0.01\n");
        text.AppendJoin("", Nodes.Select(TableOf));
        foreach (var (tx, rx, withinKm) in Rules)
            text.Append($"[[links]]\nfrom = {tx}\nto = {rx}\nrates = [{{ within_km = {withinKm}, mbps = 1000 }}]\n");
        foreach (var (node, terminal, startS, endS) in Outages)
        {
            text.Append($"[[outages]]\nnode = {node}\nstart = {startS}\nend = {endS}\n");
            text.Append(terminal is null ? "" : $"terminal = {terminal}\n");
        }

        foreach (var (tx, rx, startS, endS) in Pins)
        {
            text.Append($"[[pins]]\nstart = {startS}\nend = {endS}\n");
            text.Append($"tx = {tx.Node}\ntx_terminal = {tx.Index}\nrx = {rx.Node}\nrx_terminal = {rx.Index}\n");
        }

        foreach (var burst in Bursts)
        {
            text.Append($"[[bursts]]\nnode = {burst.Parts[0].Node}\nat = {burst.Parts[0].AtS}\ndue = {burst.DueS}\n");
            text.Append($"gbit = {burst.Gbit}\nweight = {burst.Weight}\n{(burst.To is { } to ? $"to = {to}" : "")}\n");
        }

        return text.Append(MoreTables).ToString();
    }
}

internal sealed record Built(Mission Mission, Network Network, ContactPlan Contacts, PlanIndex Index)
{
    public Plan Plan => Index.Plan;

    public Explainer Explain(IEnumerable<Link> links) => new(new(Index, links), NodeNames.None, Network, Contacts);

    public bool HasWindow(long tx, long rx, int timeS) =>
        Plan.Windows.Any(window => window.Tx == tx && window.Rx == rx && window.StartS <= timeS && timeS < window.EndS);
}

using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads a network file. docs/inputs.md lists its keys.</summary>
public static class NetworkReader
{
    private static readonly string[] TopKeys =
    [
        "light_time",
        "locked_at_start",
        "fairness",
        "fairness_max_loss",
        "max_wait_s",
        "seed",
        "budget_steps",
        "acquisition",
        "nodes",
        "pins",
        "outages",
    ];

    private static readonly string[] NodeKeys =
    [
        "ids",
        "names",
        "role",
        "body",
        "terminals",
        "rate_mbps",
        "slew_deg_s",
        "weight",
        "buffer_tbit",
        "attitude",
        "gimbal",
        "mountings",
    ];

    public static Network Read(string path) => Parse(InputFile.ReadText(path), path);

    public static Network Parse(string text, string path)
    {
        var file = TomlFile.Parse(text, path, TopKeys);
        var acquisition = file.Section("acquisition", "search", "deep_space", "near");
        NodeGroup[] groups = [.. file.Sections("nodes", NodeKeys).Select(ReadGroup)];
        if (groups.Length == 0)
            throw file.Error(null, "no [[nodes]] table, expected one for each kind of node");
        var rules = new Plan
        {
            HorizonS = 0,
            Nodes = [],
            Windows = [],
            DeepSpaceAcquisition = ReadAcquisition(acquisition, "deep_space", PaperFigures.DeepSpaceAcquisition),
            NearAcquisition = ReadAcquisition(acquisition, "near", PaperFigures.NearAcquisition),
            LightTime = file.Flag("light_time", true),
            LockedAtStart = file.Flag("locked_at_start", false),
            Fairness = file.Number("fairness", 0, 1, PaperFigures.Fairness),
            FairnessMaxLoss = file.Number("fairness_max_loss", 0, 1, Plan.DefaultFairnessMaxLoss),
            MaxWaitS = file.Number("max_wait_s", 1, double.PositiveInfinity, double.PositiveInfinity),
            Seed = (ulong)file.Whole("seed", 0, long.MaxValue, 1),
        };
        var network = new Network(
            path,
            rules,
            groups,
            file.Has("budget_steps") ? file.Whole("budget_steps", 0, PlanLimits.BudgetSteps) : null
        );
        if (
            network
                .Names.Distinct()
                .GroupBy(node => node.Name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(same => same.DistinctBy(node => node.Id).Count() > 1) is
            { } twice
        )
        {
            throw file.Error(
                "nodes",
                $"nodes {string.Join(" and ", twice.Select(node => node.Id))} are both called {Spelling.Quote(twice.Key)}, expected one node to a name"
            );
        }

        return network with
        {
            Search = acquisition.Has("search") ? acquisition.Choice<SearchTime>("search") : null,
            Rules = rules with
            {
                Pins =
                [
                    .. file.Sections("pins", "tx", "tx_terminal", "rx", "rx_terminal", "start", "end")
                        .Select(pin => ReadPin(pin, network)),
                ],
                Outages =
                [
                    .. file.Sections("outages", "node", "terminal", "start", "end")
                        .Select(outage => ReadOutage(outage, network)),
                ],
            },
        };
    }

    private static AcquisitionSpec ReadAcquisition(TomlSection acquisition, string kind, AcquisitionSpec usual)
    {
        var table = acquisition.Section(
            kind,
            "uncertainty_radius_deg",
            "beam_width_deg",
            "fsm_tip_mrad_s",
            "fsm_tilt_mrad_s",
            "dwell_s",
            "handover_s"
        );
        var spec = new AcquisitionSpec(
            table.Number("uncertainty_radius_deg", 0, 90, usual.UncertaintyRadiusDeg),
            table.Number("beam_width_deg", 1e-6, 90, usual.BeamWidthDeg),
            table.Number("fsm_tip_mrad_s", 1e-6, 1e9, usual.TipMradPerS),
            table.Number("fsm_tilt_mrad_s", 1e-6, 1e9, usual.TiltMradPerS),
            table.Number("dwell_s", 0, 86400, usual.DwellS),
            table.Number("handover_s", 0, 86400, usual.HandoverS)
        );
        return spec.Fault() is { } fault ? throw table.Error(null, fault) : spec;
    }

    private static NodeGroup ReadGroup(TomlSection table)
    {
        var ids = table.Parsed("ids", IdRange.Parse, IdRange.Expected);
        var role = table.Choice<NodeRole>("role");
        if (table.Has("weight") && role != NodeRole.Source)
            throw table.Error("weight", "only a source has a weight");
        if (table.Has("buffer_tbit") && role != NodeRole.Relay)
            throw table.Error("buffer_tbit", "only a relay has a buffer_tbit");
        string body = table.Text("body").ToLowerInvariant();
        if (body.Length is 0 or > 32)
            throw table.Error("body", $"body has {body.Length} letters, expected 1 to 32");
        int terminals = (int)table.Whole("terminals", 1, PlanLimits.TerminalsPerNode, 1);
        string[] names = table.Has("names") ? table.Texts("names") : [];
        if (names.Length > 0 && names.Length != ids.Last - ids.First + 1)
            throw table.Error("names", $"{names.Length} names, expected one for each of the nodes {ids}");
        var template = GimbalKeys.Apply(
            table,
            new(
                ids.First,
                role,
                body,
                terminals,
                table.Number("rate_mbps", 1e-6, 1e9, double.NaN),
                table.Number("slew_deg_s", 1e-3, 1e9)
            )
            {
                Weight = table.Number("weight", 1e-3, 1e3, 1),
                BufferTbit = table.Number("buffer_tbit", 0, double.PositiveInfinity, double.PositiveInfinity),
            }
        );
        return new(ids, template) { Names = names };
    }

    private static Link ReadPin(TomlSection table, Network network)
    {
        var (startS, endS) = ReadSpan(table);
        return new(
            ReadTerminal(table, "tx", "tx_terminal", network),
            ReadTerminal(table, "rx", "rx_terminal", network),
            startS,
            endS
        );
    }

    private static Outage ReadOutage(TomlSection table, Network network)
    {
        var (startS, endS) = ReadSpan(table);
        var terminal = ReadTerminal(table, "node", "terminal", network);
        return new(terminal.Node, table.Has("terminal") ? terminal.Index : null, startS, endS);
    }

    private static TerminalId ReadTerminal(TomlSection table, string nodeKey, string terminalKey, Network network)
    {
        long id = table.Whole(nodeKey, 1, long.MaxValue);
        var node = network.FindNode(id)
            ?? throw table.Error(nodeKey, $"{nodeKey} is {id}, which no [[nodes]] table has");
        return new(id, (int)table.Whole(terminalKey, 0, node.Terminals - 1, 0));
    }

    private static (int StartS, int EndS) ReadSpan(TomlSection table)
    {
        int startS = (int)table.Whole("start", 0, PlanLimits.HorizonS);
        return (startS, (int)table.Whole("end", startS + 1, 2 * PlanLimits.HorizonS));
    }
}

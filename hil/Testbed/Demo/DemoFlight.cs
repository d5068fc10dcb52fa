using Fsw.Daemon.Plans;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Plant;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Demo;

public sealed record PlanFiles(string Plan, string Network, string? Ephemerides);

/// <summary>The whole path, with the commands that an operator would type: pack, uplink, send a file, fly and compare.</summary>
public sealed class DemoFlight(Programs programs, string folder, TextWriter output)
{
    // Time for the first slews, and to search for the links that start locked.
    private const int LeadS = 1800;

    private readonly DemoReport _report = new(output);

    public long? Node { get; init; }

    public double MostHours { get; init; } = 24;

    public ulong Seed { get; init; } = 1;

    public PlantSettings Plant { get; init; } = new();

    public bool ShowsRepair { get; init; }

    public PlanFiles GenerateScenario()
    {
        Fsw("scenario", "--sources", "8", "--hours", "12", "-o", folder);
        return new(
            Path.Combine(folder, Scenario.PlanFile),
            Path.Combine(folder, Scenario.NetworkFile),
            Path.Combine(folder, Scenario.EphemeridesFile)
        );
    }

    /// <summary>Says whether every link was flown as planned, and the file arrived as it should.</summary>
    public bool Fly(PlanFiles files)
    {
        List<DaemonProcess> daemons = [];
        try
        {
            return Fly(files, daemons);
        }
        finally
        {
            foreach (var daemon in daemons)
                daemon.Dispose();
        }
    }

    private bool Fly(PlanFiles files, List<DaemonProcess> daemons)
    {
        string packedPath = Path.Combine(folder, "demo.plan");
        string[] flownModel = files.Ephemerides is { } path ? ["--ephemerides", path] : ["--search", "covering"];
        Fsw(["pack", files.Plan, "--network", files.Network, .. flownModel, "-o", packedPath]);
        var packed = PackedFile.Read(packedPath);
        var plan = packed.Index.Plan;
        var node = Node is long id
            ? packed.Index.FindNode(id) ?? throw new InvalidDataException($"node {id} is not in {files.Plan}")
            : plan.Nodes.FirstOrDefault(node => node.Role == NodeRole.Relay) ?? plan.Nodes[0];
        var epoch = plan.Epoch ?? new ScenarioOptions().Epoch;
        var leg = new Leg(new(packed.Id, epoch, epoch), LinkScheduler.Solve(packed.Index));
        using var transfer = FileTransfer.Plan(leg, node, MostHours * 3600, folder, Seed);

        (DaemonProcess Daemon, Flight Flight) Launch(Node flown)
        {
            var gimbal = Flight.GimbalFor(flown);
            var setup = new DaemonSetup(flown.Id, flown.Terminals)
            {
                TerminalLines = $"axis_rate_deg_s = {gimbal.Azimuth.RateDegPerS}",
                MoreTables = transfer?.Tables(flown.Id) ?? "",
            };
            var daemon = new DaemonProcess(programs, folder, setup);
            daemons.Add(daemon);
            _report.Command($"fswd run --config node-{flown.Id}/fswd.toml &");
            var flight = new Flight(leg, [daemon.Start()], epoch.PlusSeconds(-LeadS), Plant, Seed, gimbal);
            flight.Step();
            Fsw(["uplink", packedPath, "--at", $"{epoch}", .. daemon.LinkArguments]);
            transfer?.Join(daemon, flight);
            return (daemon, flight);
        }

        var (daemon, flight) = Launch(node);
        foreach (long end in transfer?.Ends ?? [])
            Launch(packed.Index.FindNode(end)!);
        if (transfer is not null)
            Fsw(transfer.SendArguments());
        void FlyUntil(double planS)
        {
            while (flight.PlanS < planS)
            {
                flight.Step();
                transfer?.CatchUp();
            }
        }

        LinkRecord[] records =
        [
            .. flight
                .Terminals.SelectMany(terminal => terminal.Records)
                .Where(record => record.DataStartS < MostHours * 3600)
                .OrderBy(record => record.EndS),
        ];
        if (records.Length == 0)
            throw new InvalidDataException($"the schedule has no link for node {node.Id}");
        FlyUntil(records.Min(record => record.DataStartS) + 60);
        Fsw(["status", .. daemon.LinkArguments]);
        _report.BeginLinks();
        foreach (var record in records)
        {
            FlyUntil(record.EndS);
            _report.Link(record);
        }

        if (transfer?.HasReachedGround == true)
            Fsw(transfer.ReceiveArguments());
        foreach (var running in daemons)
            running.Process.AskToStop();
        foreach (var running in daemons)
            running.Process.Finish(TimeSpan.FromSeconds(30));
        return _report.Transfer(transfer, node.Id)
            & (!ShowsRepair || RepairDemo.Fly(programs, Path.Combine(folder, "fault"), Seed, output))
            & _report.Verdict(records, flight.PlanS);
    }

    private void Fsw(params string[] arguments)
    {
        string Brief(string text) => text.Replace(folder + "/", "").Replace(folder, ".");
        _report.Command(Brief($"fsw {string.Join(' ', arguments)}"));
        output.Write(Brief(programs.RunFsw(arguments)));
    }
}

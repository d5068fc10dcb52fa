using System.Text.Json;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Processes;
using static Fsw.Support.SamplePlans;

namespace Fsw.OperatorConsole.Tests;

/// <summary>
/// Four real daemons with simulated terminals, and a real console. Their clock moves only when a test moves it. The
/// source fills the relay, whose one downlink is to Hilltop. It could also reach Island later, but need not.
/// </summary>
internal sealed class FlyingFleet : IDisposable
{
    public const long Imager = 1;
    public const long Relay = 5;
    public const long Hilltop = 9;
    public const long Island = 10;

    private const int LeadS = 120;
    private const int PauseMs = 50;
    private const double StartPatienceS = 120;

    private static readonly Dictionary<long, string> Names = new()
    {
        [Imager] = "=1+1",
        [Relay] = "<script>",
        [Hilltop] = "Hilltop",
        [Island] = "<img src=x onerror=alert(1)>",
    };

    private readonly ScratchFolder _folder = new();
    private readonly ProcessFleet _daemons;
    private ChildProcess? _console;

    public FlyingFleet() => _daemons = new(Repository.Programs, _folder.Path);

    public void Launch()
    {
        Node[] nodes =
        [
            Source(Imager) with
            {
                Body = "earth",
            },
            SamplePlans.Relay(Relay),
            Station(Hilltop),
            Station(Island),
        ];
        Window[] windows =
        [
            Window(Imager, Relay, 0, 3000),
            Window(Relay, Hilltop, 3600, 4500),
            Window(Relay, Island, 5400, 6300),
        ];
        var plan = Of(nodes, windows) with { Epoch = Epoch, HorizonS = 7200 };
        Link[] links = [Link(Imager, Relay, 0, 3000), Link(Relay, Hilltop, 3600, 4500, txTerminal: 1)];
        _daemons.Launch(new Schedule(new PlanIndex(plan), links), nodes, Epoch.PlusSeconds(-LeadS), [], seed: 1);
        _daemons.Step();

        var tables = _daemons.Daemons.Select(daemon =>
            $"[[nodes]]\nid = {daemon.Node}\nname = '{Names[daemon.Node]}'\n"
            + $"address = '{daemon.CommandAddress}'\nkey = '{daemon.KeyPath}'\n"
        );
        _folder.Write("fleet.toml", string.Concat(tables));
    }

    /// <summary>Gives the address that it prints.</summary>
    public string StartConsole()
    {
        // Only standard error can be read while a child runs.
        string[] command =
        [
            .. Repository.Programs.Fsw,
            "console",
            "--fleet",
            _folder.PathOf("fleet.toml"),
            "--port",
            "0",
        ];
        _console?.Dispose();
        _console = new(["sh", "-c", "exec \"$@\" >&2", "sh", .. command]);
        return _console.AwaitErrorLine("http://", StartPatienceS);
    }

    /// <summary>Sends it SIGTERM, and gives its exit code.</summary>
    public int StopConsole()
    {
        _console!.AskToStop();
        return _console.Finish(TimeSpan.FromSeconds(StartPatienceS)).ExitCode;
    }

    public void FlyTo(double planS)
    {
        while (_daemons.Flight.PlanS < planS)
            _daemons.Step();
    }

    /// <summary>Slowly enough for a repair to be worked out in time, however loaded the machine is.</summary>
    public void FlyASecond()
    {
        FlyTo(_daemons.Flight.PlanS + 1);
        Thread.Sleep(PauseMs);
    }

    public void Kill(long node) => DaemonOf(node).Process.Kill();

    /// <summary>What a daemon itself says, without the console.</summary>
    public (string SafeMode, string Inhibited, int Outages) StateOf(long node)
    {
        var status = JsonElement.Parse(Repository.Output("fsw", ["status", "--json", .. DaemonOf(node).LinkArguments]));
        var inhibits = status.GetProperty("terminal").EnumerateArray().Select(each => each.GetProperty("inhibited"));
        return (
            status.GetProperty("summary").GetProperty("safe_mode").GetString()!,
            string.Join(' ', inhibits),
            status.GetProperty("repair").GetProperty("outages").GetInt32()
        );
    }

    public void Dispose()
    {
        _console?.Dispose();
        _daemons.Dispose();
        _folder.Dispose();
    }

    private DaemonProcess DaemonOf(long node) => _daemons.Daemons.Single(daemon => daemon.Node == node);
}

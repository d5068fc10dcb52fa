using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Plant;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Devices;

/// <summary>A real daemon on the wall clock, with one terminal whose partner is a few degrees away and easy to find.</summary>
public sealed class LiveTerminal : IDisposable
{
    public const long Node = Bundles.RelayRig.RelayNode;

    private static readonly AcquisitionSpec Search = new(0.15, 0.2, 8.5, 8.5, 0.1, 0.2);

    private readonly ScratchFolder _folder = new();
    private readonly Programs _programs;
    private bool _isBenchRunning;
    private readonly TerminalPlant _plant = new(
        new(GimbalSpec.AtRate(5), null, AttitudeLaw.Inertial, Rotation.Identity),
        Search,
        new() { MisalignmentDeg = 0.02, FadeIntervalS = 1e9 },
        1,
        RealTimeBench.WallClock,
        default(GimbalAngles)
    );

    public LiveTerminal(Programs programs, string terminalLines = "", string moreTables = "")
    {
        (_programs, Daemon) = (
            programs,
            new(
                programs,
                _folder.Path,
                new(Node, 1)
                {
                    InLockstep = false,
                    TerminalLines = terminalLines,
                    MoreTables = moreTables,
                }
            )
        );
        Partner = _plant.Meet(new FixedSight(Toward.Direction), Search, _plant.Time);
    }

    public static GimbalAngles Toward { get; } = new(0.05, 0.03);

    /// <summary>One day-long link, which starts when the plan is activated.</summary>
    public static Plan Plan { get; } =
        new()
        {
            HorizonS = 86400,
            Nodes = [new(Node, NodeRole.Ground, "earth", 1, 1200, 5), new(2001, NodeRole.Source, "mars", 1, 50, 5)],
            Windows = [new(2001, Node, 0, 86400, 0, -Toward.Direction)],
            DeepSpaceAcquisition = Search,
            NearAcquisition = Search,
        };

    public DaemonProcess Daemon { get; }

    public RealTimeBench Bench
    {
        get => field ?? throw new InvalidOperationException("The terminal has not been started.");
        private set;
    }

    public Partner Partner { get; }

    public string ConfigPath => Path.Combine(Daemon.Folder, "fswd.toml");

    /// <summary>Starts the daemon, or kills it and starts it again.</summary>
    public LiveTerminal Start(IReadOnlyDictionary<string, string>? environment = null, bool hasPartner = true)
    {
        StopBench();
        Daemon.Start(environment);
        (Bench, _isBenchRunning) = (new(Daemon.Ports[0], _plant, hasPartner ? Partner : null), true);
        return this;
    }

    /// <summary>Gives what the ground tool printed, or throws its refusal.</summary>
    public string Fsw(params string[] arguments) => _programs.RunFsw([.. arguments, .. Daemon.LinkArguments]);

    public string Uplink(Plan plan) => Fsw("uplink", Write(plan));

    /// <summary>Has the daemon start to schedule a plan, without waiting for the end.</summary>
    public ChildProcess BeginLoading(Plan plan)
    {
        var uplink = new ChildProcess([
            .. _programs.Fsw,
            "uplink",
            Write(plan),
            "--load-only",
            .. Daemon.LinkArguments,
        ]);
        uplink.AwaitErrorLine("is valid");
        return uplink;
    }

    /// <summary>The case study with 64 sources, from an hour ago, with this node as its first station.</summary>
    public static Plan LargePlan()
    {
        static long Renamed(long id) => id == 9001 ? Node : id;
        var plan = new Ground.Scenarios.Scenario(
            new() { Sources = 64, Epoch = Instant.FromUnixSeconds(RealTimeBench.WallClock.UnixSeconds - 3600) }
        )
            .Inputs()
            .Build();
        return plan with
        {
            Nodes = [.. plan.Nodes.Select(node => node with { Id = Renamed(node.Id) }).OrderBy(node => node.Id)],
            Windows = Window.Arrange(plan.Windows.Select(window => window with { Rx = Renamed(window.Rx) })),
            Passes =
            [
                .. plan.Passes.Select(pass =>
                    pass with
                    {
                        Terminal = pass.Terminal with { Node = Renamed(pass.Terminal.Node) },
                        Partner = Renamed(pass.Partner),
                    }
                ),
            ],
        };
    }

    public void Dispose()
    {
        StopBench();
        Daemon.Dispose();
        _folder.Dispose();
    }

    private string Write(Plan plan)
    {
        File.WriteAllBytes(_folder.PathOf("live.plan"), PackedPlan.Pack(plan));
        return _folder.PathOf("live.plan");
    }

    private void StopBench()
    {
        if (_isBenchRunning)
            Bench.Dispose();
        _isBenchRunning = false;
    }
}

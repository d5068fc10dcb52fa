using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Fleets;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class UplinkCommand
{
    private readonly Argument<string> _packed = new("packed") { Description = "A plan or an update from \"fsw pack\"" };
    private readonly LinkOptions _link = new();
    private readonly EntityOptions _entities = new();
    private readonly Option<Instant?> _at = CommandLine.Time(
        "--at",
        "When it takes over. A plan without an epoch starts then too "
            + "[default: at once, or for a fleet once all can have heard]"
    );
    private readonly Option<bool> _loadOnly = new("--load-only") { Description = "Do not activate it" };
    private readonly Option<bool> _resume = new("--resume")
    {
        Description = "Ask what an earlier attempt left missing, and send only that",
    };
    private readonly Option<bool> _goOn = new("--go-on", "--partial", "--keep-going")
    {
        Description = "With --fleet, activate it although some nodes cannot be reached or refuse it",
    };

    private IEnumerable<Symbol> Inputs => [_packed, .. _link.All, _at, _loadOnly, _goOn, _resume, .. _entities.All];

    public static Command Create()
    {
        var uplink = new UplinkCommand();
        var command = CommandLine.Command(
            "uplink",
            "Send a packed plan, have it validated and scheduled, and activate it, on one daemon or on a whole fleet.",
            "fsw uplink day1.plan --to 127.0.0.1:10025 --key relay.key",
            uplink.Inputs
        );
        return command.Doing(uplink.Run);
    }

    /// <summary>Sends the file, and gives the command that loads it. Events are printed from now on.</summary>
    private static Message Upload(GroundStation station, byte[] file, bool resumes)
    {
        using var bar = new ProgressBar("sending");
        station.EventReceived = (time, raised) =>
        {
            // This only clears the bar's line. It is drawn again at its next step.
            bar.Dispose();

            // A refusal is printed as the command's error.
            if (raised.Type != Events.PlanRefused)
                EventLine.Print(time, raised);
        };
        return station.Upload(file, resumes, bar.Show);
    }

    private void Run(ParseResult given)
    {
        bool loadsOnly = given.GetValue(_loadOnly);
        if (loadsOnly && given.GetValue(_at) is not null)
            throw new UsageException("--load-only and --at do not go together");

        if (_link.Fleet(given, _entities.Read(given)) is { } fleet)
        {
            RunOnFleet(given, fleet);
            return;
        }

        if (given.GetValue(_goOn))
            throw new UsageException("--go-on needs --fleet");

        // The file goes up as it is, because the verdict that counts is the spacecraft's.
        string path = given.GetRequiredValue(_packed);
        byte[] file = InputFile.ReadBytes(path, PlanLimits.PackedBytes);
        _link.WithStation(
            given,
            station =>
            {
                uint planId = InputFile.Named($"{path} refused", () => Install(given, station, file));
                string outcome = loadsOnly ? "loaded" : "activated";
                Console.WriteLine($"plan {planId:x8} {outcome}");
            },
            _entities.Read(given)
        );
    }

    private void RunOnFleet(ParseResult given, Fleet fleet)
    {
        Messages.Legend = Messages.Legend with { Names = fleet.Names };
        var chosen = _link.Chosen(given, fleet);
        using var report = new FleetUplinkReport(given.GetValue(_loadOnly), given.GetValue(_goOn));
        var uplink = new FleetUplink(fleet, chosen.Length > 0 ? chosen : fleet.Nodes)
        {
            At = given.GetValue(_at),
            LoadsOnly = given.GetValue(_loadOnly),
            GoesOn = given.GetValue(_goOn),
            Resumes = given.GetValue(_resume),
            Note = report.Note,
            Progress = report.Show,
        };
        FleetNotes.WarnOfWait(fleet.Nodes);
        report.Conclude(uplink.Run(given.GetRequiredValue(_packed)));
    }

    /// <summary>Uploads, loads and perhaps activates a plan, and gives its id.</summary>
    private uint Install(ParseResult given, GroundStation station, byte[] file)
    {
        var load = Upload(station, file, given.GetValue(_resume));
        station.Load(load, () => PlanUpdate.ResultIdOf(file));
        uint planId = PlanUpdate.ResultIdOf(file);
        if (given.GetValue(_loadOnly))
            return planId;

        // The daemon takes time 0 to mean as soon as it can.
        Instant at = given.GetValue(_at) ?? default;
        station.Activate(planId, at);
        return planId;
    }
}

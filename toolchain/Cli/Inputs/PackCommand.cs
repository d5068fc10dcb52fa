using System.CommandLine;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>
/// fsw pack: a plan as the spacecraft takes it, with the digest of the schedule that it must compute.
/// </summary>
internal sealed class PackCommand
{
    private const double BytesPerMib = 1 << 20;

    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanOptions _options = new();
    private readonly FormatOption _format = new();
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The packed plan to write",
        Required = true,
        HelpName = "packed",
    };
    private readonly Option<string> _schedule = new("--schedule")
    {
        Description = "A schedule (JSON) for the search to start from",
        HelpName = "file",
    };
    private readonly Option<bool> _asIs = new("--fly-as-is") { Description = "Fly the --schedule unchanged" };
    private readonly Option<string> _revises = new("--revises")
    {
        Description = "The packed plan in force, whose schedule stands until --from-s",
        HelpName = "packed",
    };
    private readonly PlanTimeOption _from = new("--from", "When a revision may first differ", 0, PlanLimits.HorizonS);
    private readonly Option<string> _update = new("--update")
    {
        Description = "Also write the revision as a small update, to uplink in its place",
        HelpName = "file",
    };

    private IEnumerable<Symbol> Inputs =>
        [_plan, .. _options.All, _schedule, _asIs, _revises, _from.Option, _update, _format.Option, _output];

    public static Command Create()
    {
        var pack = new PackCommand();
        var command = CommandLine.Command(
            "pack",
            "Pack a contact plan and its network for the uplink.",
            "fsw pack plan.txt --network network.toml -o day1.plan",
            pack.Inputs
        );
        return command.Doing(pack.Run);
    }

    private static void Report(PackedFile packed, ContactPlan contacts, Schedule schedule)
    {
        var score = new Score(schedule);
        var plan = packed.Index.Plan;
        double memoryMib = PlanSize.Of(plan).MemoryBytes / BytesPerMib;
        string useOfWindows = plan.Model == PlanModel.Traffic ? "can hold links" : "lead toward the ground";
        Console.Error.WriteLine(
            $"plan {packed.Id:x8}: {plan.Windows.Count:N0} of {contacts.Contacts.Count:N0} windows {useOfWindows}; "
                + $"{packed.Bytes.Length:N0} bytes; {memoryMib:0.0} MiB on board; "
                + $"{score.LinkCount:N0} links deliver {score.DeliveredTbit:0.000} Tbit{ShowValue(score.Traffic)}"
        );
        WarnOfBlindNodes(plan);
        foreach (var shortfall in score.Shortfalls)
            Messages.Note($"{shortfall}");
        foreach (string shortfall in BeaconShortfalls.Of(schedule))
            Messages.Note(shortfall);
    }

    private static string ShowValue(TrafficScore? traffic)
    {
        if (traffic is null)
            return "";

        string bursts =
            traffic.Bursts.Count > 0 ? $"; {traffic.BurstsOnTime:N0} of {traffic.Bursts.Count:N0} bursts on time" : "";
        return $"{bursts}; value {traffic.ValueTbit:0.000} Tbit";
    }

    private static void WarnOfBlindNodes(Plan plan)
    {
        if (!plan.HasTrajectories)
            return;

        var withWindows = plan.Windows.SelectMany(window => new[] { window.Tx, window.Rx });
        var withPasses = plan.Passes.Select(pass => pass.Terminal.Node);
        string blind = string.Join(", ", withWindows.Except(withPasses).Order().Select(Messages.Legend.Names.Label));
        if (blind.Length == 0)
            return;
        Console.Error.WriteLine($"fsw: the Sun or the gimbal's limits keep these nodes from every partner: {blind}");
    }

    private static void WriteUpdate(string path, PackedFile inForce, PackedFile revision)
    {
        byte[] update = PlanUpdate.Create(inForce.Bytes, revision.Bytes);
        OutputFile.Write(path, update);
        Console.Error.WriteLine($"update of plan {inForce.Id:x8}: {update.Length:N0} bytes");
    }

    private void Run(ParseResult given)
    {
        CheckUsage(given);
        var contacts = _options.Read(given, given.GetRequiredValue(_plan));
        var plan = _options.Build(given, contacts);
        PackedFile? inForce = null;
        if (given.GetValue(_revises) is { } inForcePath)
        {
            inForce = PackedFile.Read(inForcePath);
            var flown = Solving.WithProgress(inForce.Index, "The plan in force");
            plan = Revision.Of(flown, plan, (int)(_from.Seconds(given, plan.Epoch) ?? 0));
        }

        if (given.GetValue(_schedule) is { } schedulePath)
            plan = StartFrom(plan, schedulePath, fliesAsIs: given.GetValue(_asIs));

        int format = _format.For(given, plan);
        var (packed, schedule) = Pack(plan, format);
        if (_format.BetterThan(given, schedule) is { } better)
            (packed, schedule) = Pack(HandedUpSchedule.Carrying(plan, better), format);
        OutputFile.Write(given.GetRequiredValue(_output), packed.Bytes);
        Report(packed, contacts, schedule);
        if (given.GetValue(_update) is { } updatePath)
            WriteUpdate(updatePath, inForce!, packed);
    }

    private static (PackedFile File, Schedule Schedule) Pack(Plan plan, int format) =>
        PackedFile.PackInFormat(plan, format, index => Solving.WithProgress(index, "Scheduling"));

    private static Plan StartFrom(Plan plan, string schedulePath, bool fliesAsIs)
    {
        var links = ScheduleReader.Read(schedulePath, Messages.Legend, Messages.Note);
        plan = plan with { StartingSchedule = links, BudgetSteps = fliesAsIs ? 0 : plan.BudgetSteps };
        if (plan.StartingSchedule.Count == 0)
            throw new InvalidDataException($"{schedulePath}: it has no link");
        return plan;
    }

    private void CheckUsage(ParseResult given)
    {
        bool hasSchedule = given.GetValue(_schedule) is not null;
        bool revises = given.GetValue(_revises) is not null;
        string? updatePath = given.GetValue(_update);
        if (given.GetValue(_asIs) && !hasSchedule)
            throw new UsageException("--fly-as-is needs --schedule");
        bool startsLater = given.GetValue(_from.Option) is { Seconds: > 0 } or { Date: not null };
        if (!revises && (updatePath is not null || startsLater))
            throw new UsageException("--update and --from-s need --revises");
        if (revises && hasSchedule)
            throw new UsageException("--revises and --schedule do not go together");
        if (updatePath is not null && Path.GetFullPath(updatePath) == Path.GetFullPath(given.GetRequiredValue(_output)))
            throw new UsageException("--update and --output name the same file");
    }
}

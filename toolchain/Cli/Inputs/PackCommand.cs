using System.CommandLine;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class PackCommand
{
    private readonly Argument<string> _plan = PlanOptions.PlanArgument();
    private readonly PlanOptions _options = new();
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
    private readonly Option<int> _fromS = CommandLine.Number(
        "--from-s",
        "When a revision may first differ, in seconds from the plan's start",
        0,
        PlanLimits.HorizonS,
        0
    );
    private readonly Option<string> _update = new("--update")
    {
        Description = "Also write the revision as a small update, to uplink in its place",
        HelpName = "file",
    };

    public static Command Create()
    {
        var pack = new PackCommand();
        return CommandLine
            .Command(
                "pack",
                "Pack a contact plan and its network for the uplink.",
                "fsw pack plan.txt --network network.toml -o day1.plan",
                [
                    pack._plan,
                    .. pack._options.All,
                    pack._schedule,
                    pack._asIs,
                    pack._revises,
                    pack._fromS,
                    pack._update,
                    pack._output,
                ]
            )
            .Doing(pack.Run);
    }

    private static void WarnOfBlindNodes(Plan plan)
    {
        var seeing = plan.Passes.Select(pass => pass.Terminal.Node).ToHashSet();
        long[] blind =
        [
            .. plan
                .Windows.SelectMany(window => new[] { window.Tx, window.Rx })
                .Distinct()
                .Where(node => !seeing.Contains(node))
                .Order(),
        ];
        if (plan.HasTrajectories && blind.Length > 0)
        {
            Console.Error.WriteLine(
                $"fsw: the Sun or the gimbal's limits keep these nodes from every partner: {string.Join(", ", blind)}"
            );
        }
    }

    private void Run(ParseResult given)
    {
        if (given.GetValue(_asIs) && given.GetValue(_schedule) is null)
            throw new UsageException("--fly-as-is needs --schedule");
        if (given.GetValue(_revises) is null && (given.GetValue(_update) is not null || given.GetValue(_fromS) > 0))
            throw new UsageException("--update and --from-s need --revises");
        if (given.GetValue(_revises) is not null && given.GetValue(_schedule) is not null)
            throw new UsageException("--revises and --schedule do not go together");
        if (
            given.GetValue(_update) is { } other
            && Path.GetFullPath(other) == Path.GetFullPath(given.GetRequiredValue(_output))
        )
        {
            throw new UsageException("--update and --output name the same file");
        }

        var contacts = _options.Read(given, given.GetRequiredValue(_plan));
        var plan = _options.Build(given, contacts);
        var revised = given.GetValue(_revises) is { } revisedPath ? PackedFile.Read(revisedPath) : null;
        if (revised is not null)
            plan = Revision.Of(Solving.WithProgress(revised.Index, "The plan in force"), plan, given.GetValue(_fromS));
        if (given.GetValue(_schedule) is { } schedulePath)
        {
            plan = plan with
            {
                StartingSchedule = ScheduleReader.Read(schedulePath),
                BudgetSteps = given.GetValue(_asIs) ? 0 : plan.BudgetSteps,
            };
            if (plan.StartingSchedule.Count == 0)
                throw new InvalidDataException($"{schedulePath}: it has no link");
        }

        var (packed, schedule) = PackedFile.PackWithDigest(plan, index => Solving.WithProgress(index, "Scheduling"));
        OutputFile.Write(given.GetRequiredValue(_output), packed.Bytes);
        var score = new Score(schedule);
        Console.Error.WriteLine(
            $"plan {packed.Id:x8}: {plan.Windows.Count:N0} of {contacts.Contacts.Count:N0} windows lead toward the ground; {packed.Bytes.Length:N0} bytes; "
                + $"{PlanSize.Of(plan).MemoryBytes / 1048576.0:0.0} MiB on board; {score.LinkCount:N0} links deliver {score.DeliveredTbit:0.000} Tbit"
        );
        WarnOfBlindNodes(plan);
        foreach (var shortfall in score.Shortfalls)
            Console.Error.WriteLine($"fsw: {shortfall}");
        if (given.GetValue(_update) is not { } updatePath)
            return;
        byte[] update = PlanUpdate.Create(revised!.Bytes, packed.Bytes);
        OutputFile.Write(updatePath, update);
        Console.Error.WriteLine($"update of plan {revised.Id:x8}: {update.Length:N0} bytes");
    }
}

using System.CommandLine;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

/// <summary>The packed plan's format. It also chooses the search, so packing and scheduling share the option.</summary>
internal sealed class FormatOption
{
    public Option<int?> Option { get; } =
        CommandLine.Number(
            "--format",
            "The packed plan's format. 2 also carries the ground's links [default: the oldest that holds the inputs]",
            PlanFormat.Oldest,
            PlanFormat.Newest
        );

    public int For(ParseResult given, Plan plan) => given.GetValue(Option) ?? PlanFormat.OldestFor(plan);

    /// <summary>
    /// A schedule for the plan to carry in place of its search's, or null. A format that is asked for keeps its search.
    /// </summary>
    public Schedule? BetterThan(ParseResult given, Schedule searched)
    {
        if (given.GetValue(Option) is not null || PlanFormat.OldestFor(searched.Plan) != PlanFormat.Oldest)
            return null;

        var better = HandedUpSchedule.InPlaceOf(searched, index => Solving.WithProgress(index, "The newest search"));
        if (better is null)
            return null;

        Console.Error.WriteLine(
            $"fsw: format 1's own search delivers {new Score(searched).DeliveredTbit:0.0000} Tbit and is clearly worse "
                + "here, so the plan carries the newest search's schedule; --format 1 keeps to its own"
        );
        return better;
    }
}

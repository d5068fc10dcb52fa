using System.CommandLine;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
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
}

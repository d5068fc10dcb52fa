using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal sealed class BoundCommand
{
    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanOptions _options = new();
    private readonly Option<int> _detail = DetailOption();
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var bound = new BoundCommand();
        var command = CommandLine.Command(
            "bound",
            "Print what no schedule can exceed: with free retargeting, without relays, and with acquisition.",
            "fsw bound plan.txt --network network.toml",
            [bound._plan, .. bound._options.All, bound._detail, bound._asJson]
        );
        return command.Doing(bound.Run);
    }

    public static Option<int> DetailOption() =>
        CommandLine.Number(
            "--detail",
            "How many times finer the bounds cut time. More is tighter, and slower.",
            PlanBounds.DefaultDetail,
            PlanBounds.MaxDetail,
            PlanBounds.DefaultDetail
        );

    /// <summary>The solver does not say how far it has come, so only the time shows.</summary>
    public static PlanBounds Solve(Plan plan, int detail) =>
        ProgressBar.While("Bounding", () => PlanBounds.Of(new PlanIndex(plan), detail));

    private void Run(ParseResult given)
    {
        var plan = _options.Build(given, given.GetRequiredValue(_plan));
        var (boundTbit, tightTbit, directTbit) = Solve(plan, given.GetValue(_detail));
        if (given.GetValue(_asJson))
        {
            string free = $"\"boundTbit\":{boundTbit:0.######},\"directTbit\":{directTbit:0.######}";
            Console.WriteLine($$"""{{{free}},"tightBoundTbit":{{tightTbit:0.######}}}""");
            return;
        }

        Console.WriteLine($"Upper bound (Tbit)      {boundTbit:0.####}");
        Console.WriteLine($"Direct to Earth (Tbit)  {directTbit:0.####}");
        Console.WriteLine($"With acquisition (Tbit) {tightTbit:0.####}");
    }
}

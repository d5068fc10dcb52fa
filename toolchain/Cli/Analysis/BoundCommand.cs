using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal sealed class BoundCommand
{
    private readonly Argument<string> _plan = PlanOptions.PlanArgument();
    private readonly PlanOptions _options = new();
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var bound = new BoundCommand();
        var command = CommandLine.Command(
            "bound",
            "Print the most that a plan could deliver if retargeting were free, with its relays and without.",
            "fsw bound plan.txt --network network.toml",
            [bound._plan, .. bound._options.All, bound._asJson]
        );
        return command.Doing(bound.Run);
    }

    private void Run(ParseResult given)
    {
        var plan = _options.Build(given, given.GetRequiredValue(_plan));
        var index = new PlanIndex(plan);
        double boundTbit = FlowBound.DeliveredTbit(index);
        double directTbit = FlowBound.DirectTbit(index);
        if (given.GetValue(_asJson))
        {
            Console.WriteLine($$"""{"boundTbit":{{boundTbit:0.######}},"directTbit":{{directTbit:0.######}}}""");
            return;
        }

        Console.WriteLine($"Upper bound (Tbit)      {boundTbit:0.####}");
        Console.WriteLine($"Direct to Earth (Tbit)  {directTbit:0.####}");
    }
}

using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal static class BoundCommand
{
    public static Command Create()
    {
        var planPath = PlanOptions.PlanArgument();
        var options = new PlanOptions();
        var asJson = new Option<bool>("--json") { Description = "Print JSON" };
        return CommandLine
            .Command(
                "bound",
                "Print the most that a plan could deliver if retargeting were free, with its relays and without.",
                "fsw bound plan.txt --network network.toml",
                [planPath, .. options.All, asJson]
            )
            .Doing(given =>
            {
                var index = new PlanIndex(options.Build(given, given.GetRequiredValue(planPath)));
                double boundTbit = FlowBound.DeliveredTbit(index),
                    directTbit = FlowBound.DirectTbit(index);
                Console.WriteLine(
                    given.GetValue(asJson)
                        ? $$"""{"boundTbit":{{boundTbit:0.######}},"directTbit":{{directTbit:0.######}}}"""
                        : $"Upper bound (Tbit)      {boundTbit:0.####}\nDirect to Earth (Tbit)  {directTbit:0.####}"
                );
            });
    }
}

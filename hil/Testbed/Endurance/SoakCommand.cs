using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Endurance;

internal sealed class SoakCommand
{
    private readonly Figures _figures = new();
    private readonly ProgramOptions _programs = new();
    private readonly Option<int> _days = CommandLine.Number(
        "--days",
        "How many plans to fly, one after another",
        least: 2,
        most: 366,
        byDefault: 30
    );
    private readonly PlanOptions _plan = new(
        "A contact plan to fly each day [default: the case study with 64 sources]"
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "soak",
            "Fly a real daemon for many simulated days with a new plan each day, and watch its memory and its handles.",
            "hil/run.sh soak --days 30 --json",
            [_days, .. _plan.All, .. _programs.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private void Run(ParseResult given)
    {
        var days = Fly(given);

        // The first days fill the store with its three plans, so the second third is the one to compare with.
        int middleStart = days.Count / 3;
        int lastStart = 2 * days.Count / 3;
        var middleThird = days[middleStart..lastStart];
        var lastThird = days[lastStart..];
        _figures.Print(
            given,
            ("days", days.Count),
            ("peakResidentMib", days[^1].PeakResidentMib),
            ("middleThirdResidentMib", middleThird.Average(day => day.ResidentMib)),
            ("lastThirdResidentMib", lastThird.Average(day => day.ResidentMib)),
            ("firstDayHandles", days[0].Handles),
            ("lastDayHandles", days[^1].Handles),
            ("firstDayThreads", days[0].Threads),
            ("lastDayThreads", days[^1].Threads),
            ("leastFlownPercent", 100 * days.Min(day => day.FlownShare))
        );
    }

    private List<DayEnd> Fly(ParseResult given)
    {
        var inputs = ReadInputs(given);
        var plan = inputs.Build() with { Epoch = null };
        using var bar = new ProgressBar("flying");
        return Soak.Fly(_programs.Programs(given), plan, given.GetValue(_days), bar.Show);
    }

    private PlanInputs ReadInputs(ParseResult given)
    {
        if (_plan.Paths(given) is not { } paths)
            return new Scenario(new() { Sources = 64 }).Inputs() with { Ephemerides = null };

        var contacts = ContactPlan.Read(paths.Plan);
        var network = NetworkReader.Read(paths.Network);

        // One plan is flown day after day, and orbits would hold only on its own date.
        return new(contacts, network with { Sky = null });
    }
}

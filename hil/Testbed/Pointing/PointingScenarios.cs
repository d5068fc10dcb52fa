using System.CommandLine;
using System.Diagnostics;
using Fsw.Astro.Arithmetic;
using Fsw.Ground;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Testbed.Plant;
using Fsw.UserInput;

namespace Fsw.Testbed.Pointing;

internal static class PointingScenarios
{
    public static Command[] All() => [Retarget(), ControlStep(), LatenessCommand.Create()];

    private static Command Retarget()
    {
        var figures = new Figures();
        var count = CommandLine.Number("--count", "How many retargets to fly", 2, 1_000_000, 1000);
        var blindRateHz = CommandLine.Number(
            "--blind-rate-hz",
            "The control rate until the detector has a signal, after which it is 1 kHz",
            10,
            RetargetTrial.TrackingRateHz,
            50.0
        );
        return CommandLine
            .Command(
                "retarget",
                "Fly random changes of partner, and compare each lock with the scheduler's time for it.",
                "hil/run.sh retarget --seed 1 --json",
                [count, blindRateHz, .. figures.Options]
            )
            .Doing(given =>
            {
                RetargetTrial[] trials;
                using (var bar = new ProgressBar("retargeting"))
                {
                    trials = RetargetTrial.FlyMany(
                        given.GetValue(count),
                        figures.Seed(given),
                        given.GetValue(blindRateHz),
                        bar.Show
                    );
                }

                figures.Print(
                    given,
                    [
                        .. RetargetTrial.Summarise(trials),
                        ("blindRateHz", given.GetValue(blindRateHz)),
                        ("trackingRateHz", RetargetTrial.TrackingRateHz),
                    ]
                );
            });
    }

    private static Command ControlStep()
    {
        var figures = new Figures();
        return CommandLine
            .Command(
                "control-step",
                "Time one step of the PAT controller at 1 kHz, over a slew, a search and a minute of tracking.",
                "hil/run.sh control-step --json",
                figures.Options
            )
            .Doing(given =>
            {
                // The sensors are recorded first and played back, so that the plant's cost stays out of the timing.
                var (mount, from, now, task, dueAt, _) = new RetargetDraws(figures.Seed(given)).Draw(
                    new SeededRandom(figures.Seed(given)),
                    isDeepSpace: false
                );
                var plant = new TerminalPlant(mount, task.Search.Spec, new(), figures.Seed(given), now, from);
                var (partner, controller, command) = (
                    plant.Meet(task.Sight, task.Search.Spec, now),
                    new PatController(new(mount, [task])),
                    default(Actuation)
                );
                List<(Sensors Sensors, PatState State)> steps = [];
                for (; now.SecondsSince(dueAt) < 60 && now < task.End; now = now.PlusSeconds(1e-3))
                {
                    var sensors = plant.Step(command, now, partner, shines: now >= task.SearchStart);
                    controller.Step(sensors, out command);
                    steps.Add((sensors, command.State));
                }

                var spent = new (long Ticks, int Steps)[Enum.GetValues<PatState>().Length];
                controller = new(new(mount, [task]));
                long allocatedBytes = -GC.GetAllocatedBytesForCurrentThread(),
                    before = Stopwatch.GetTimestamp();
                foreach (var (sensors, state) in steps)
                {
                    controller.Step(sensors, out _);
                    long after = Stopwatch.GetTimestamp();
                    (spent[(int)state], before) = (
                        (spent[(int)state].Ticks + after - before, spent[(int)state].Steps + 1),
                        after
                    );
                }

                allocatedBytes += GC.GetAllocatedBytesForCurrentThread();
                double Mean(PatState state) =>
                    1e6 * spent[(int)state].Ticks / Stopwatch.Frequency / spent[(int)state].Steps;
                figures.Print(
                    given,
                    ("steps", steps.Count),
                    ("slewingMicroseconds", Mean(PatState.Slewing)),
                    ("acquiringMicroseconds", Mean(PatState.Acquiring)),
                    ("trackingMicroseconds", Mean(PatState.Tracking)),
                    ("allocatedBytes", allocatedBytes)
                );
            });
    }
}

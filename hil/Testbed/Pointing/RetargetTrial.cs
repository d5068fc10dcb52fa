using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Testbed.Plant;

namespace Fsw.Testbed.Pointing;

/// <summary>What the plant saw of one retarget.</summary>
/// <param name="SpareS">How long before the scheduler's time it had lock. Negative if it was late.</param>
/// <param name="TrackingSquareRad2">The mean square of the outgoing beam's error, from lock on.</param>
public sealed record RetargetTrial(
    bool IsDetour,
    double SpareS,
    double TrackingSquareRad2,
    double JitterSquareRad2,
    bool BrokeKeepOut,
    bool Faulted
)
{
    public const double TrackingRateHz = 1000;
    private const double TrackedS = 10;
    private const double GiveUpAfterS = 300;

    /// <summary>Half are in deep space, and half near the Earth.</summary>
    /// <param name="blindRateHz">The control rate until the detector first has a signal. From then on it is the full one.</param>
    public static RetargetTrial[] FlyMany(int count, ulong seed, double blindRateHz, Action<double>? progress = null)
    {
        var draws = new RetargetDraws(seed);
        int done = 0;
        return
        [
            .. Enumerable
                .Range(0, count)
                .AsParallel()
                .AsOrdered()
                .Select(at =>
                {
                    var random = new SeededRandom(new SeededRandom(seed).NextBits() + ((ulong)at << 32));
                    var trial = Fly(draws.Draw(random, isDeepSpace: at % 2 == 0), random, blindRateHz);
                    lock (draws)
                        progress?.Invoke((double)++done / count);
                    return trial;
                }),
        ];
    }

    private static RetargetTrial Fly(Retarget retarget, SeededRandom random, double blindRateHz)
    {
        // The last link has left the gimbal off its ephemeris by that link's own pointing error.
        var (mount, from, freeAt, task, dueAt, isDetour) = retarget;
        var offBy = new GimbalAngles(random.Between(-0.7, 0.7), random.Between(-0.7, 0.7)) * PortableMath.RadPerDeg;
        var plant = new TerminalPlant(mount, task.Search.Spec, new(), random.NextBits(), freeAt, from + offBy);
        var partner = plant.Meet(task.Sight, task.Search.Spec, task.SearchStart);
        var controller = new PatController(new(mount, [task]));
        Actuation command = default;
        var trial = new RetargetTrial(isDetour, -GiveUpAfterS, 0, 0, false, false);
        var (until, rateHz, tracked, errorRad2, jitterRad2, brokeKeepOut, faulted) = (
            dueAt.PlusSeconds(GiveUpAfterS),
            blindRateHz,
            0,
            0.0,
            0.0,
            false,
            false
        );
        for (var now = freeAt; now < until; now = now.PlusSeconds(1 / rateHz))
        {
            var sensors = plant.Step(command, now, partner, shines: now >= task.SearchStart);
            controller.Step(sensors, out command);
            (rateHz, brokeKeepOut, faulted) = (
                sensors.HasSignal ? TrackingRateHz : rateHz,
                brokeKeepOut || plant.LooksAtSun,
                faulted || command.State == PatState.Faulted
            );
            if (tracked == 0 && (command.State != PatState.Tracking || !plant.IsOnPartner))
                continue;
            if (tracked++ == 0)
                (trial, until) = (trial with { SpareS = dueAt.SecondsSince(now) }, now.PlusSeconds(TrackedS));
            (errorRad2, jitterRad2) = (
                errorRad2 + (plant.BeamErrorRad * plant.BeamErrorRad),
                jitterRad2 + (plant.Jitter.LengthRad * plant.Jitter.LengthRad)
            );
        }

        return trial with
        {
            TrackingSquareRad2 = errorRad2 / tracked,
            JitterSquareRad2 = jitterRad2 / tracked,
            BrokeKeepOut = brokeKeepOut,
            Faulted = faulted,
        };
    }

    public static (string Name, double Value)[] Summarise(RetargetTrial[] trials)
    {
        RetargetTrial[] locked = [.. trials.Where(trial => !double.IsNaN(trial.TrackingSquareRad2))];
        return
        [
            ("retargets", trials.Length),
            ("lockedOnTimePercent", 100.0 * trials.Count(trial => trial.SpareS >= 0) / trials.Length),
            ("trackingRmsMicrorad", 1e6 * Math.Sqrt(locked.Sum(trial => trial.TrackingSquareRad2) / locked.Length)),
            ("openLoopJitterMicrorad", 1e6 * Math.Sqrt(locked.Sum(trial => trial.JitterSquareRad2) / locked.Length)),
            ("keepOutViolations", trials.Count(trial => trial.BrokeKeepOut)),
            ("sunDetours", trials.Count(trial => trial.IsDetour)),
            ("faults", trials.Count(trial => trial.Faulted)),
            ("leastSpareSeconds", trials.Min(trial => trial.SpareS)),
        ];
    }
}

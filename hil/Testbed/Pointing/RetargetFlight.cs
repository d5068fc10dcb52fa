using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Testbed.Plant;

namespace Fsw.Testbed.Pointing;

/// <summary>
/// Flies one retarget with the PAT controller and a simulated terminal, until it has tracked for a time.
/// </summary>
internal static class RetargetFlight
{
    private const double TrackedS = 10;

    // From the scheduler's time for the lock.
    private const double GiveUpAfterS = 300;

    // The last link has left the gimbal off its ephemeris by that link's own pointing error: up to this on each axis.
    private const double MaxStartErrorDeg = 0.7;

    /// <param name="blindRateHz">The control rate until the detector first has a signal.</param>
    public static RetargetTrial Fly(Retarget retarget, SeededRandom random, double blindRateHz)
    {
        var task = retarget.Task;
        var plant = DrawPlant(retarget, random);
        var partner = plant.Meet(task.Sight, task.Search.Spec, task.SearchStart);
        var controller = retarget.NewController();

        Actuation command = default;
        var until = retarget.DueAt.PlusSeconds(GiveUpAfterS);
        double rateHz = blindRateHz;
        double spareS = -GiveUpAfterS;
        bool brokeKeepOut = false;
        bool faulted = false;
        var sinceLock = default(SquareSums);
        for (var now = retarget.FreeAt; now < until; now = now.PlusSeconds(1 / rateHz))
        {
            var sensors = plant.Step(command, now, partner, shines: now >= task.SearchStart);
            controller.Step(sensors, out command);
            if (sensors.HasSignal)
                rateHz = RetargetTrial.TrackingRateHz;
            brokeKeepOut |= plant.LooksAtSun;
            faulted |= command.State == PatState.Faulted;

            if (sinceLock.Steps == 0)
            {
                bool hasLock = command.State == PatState.Tracking && plant.IsOnPartner;
                if (!hasLock)
                    continue;
                spareS = retarget.DueAt.SecondsSince(now);
                until = now.PlusSeconds(TrackedS);
            }

            sinceLock.Add(plant.BeamErrorRad, plant.Jitter.LengthRad);
        }

        // Both are NaN if it never had lock.
        double errorRad2 = sinceLock.ErrorRad2 / sinceLock.Steps;
        double jitterRad2 = sinceLock.JitterRad2 / sinceLock.Steps;
        return new(retarget.IsDetour, spareS, errorRad2, jitterRad2, brokeKeepOut, faulted);
    }

    private static TerminalPlant DrawPlant(Retarget retarget, SeededRandom random)
    {
        double azimuthErrorDeg = random.Between(-MaxStartErrorDeg, MaxStartErrorDeg);
        double elevationErrorDeg = random.Between(-MaxStartErrorDeg, MaxStartErrorDeg);
        ulong seed = random.NextBits();
        var error = new GimbalAngles(azimuthErrorDeg, elevationErrorDeg) * PortableMath.RadPerDeg;
        var spec = retarget.Task.Search.Spec;
        return new(retarget.Mount, spec, settings: new(), seed, retarget.FreeAt, retarget.From + error);
    }

    private struct SquareSums
    {
        public int Steps { get; private set; }

        public double ErrorRad2 { get; private set; }

        public double JitterRad2 { get; private set; }

        public void Add(double errorRad, double jitterRad)
        {
            Steps++;
            ErrorRad2 += errorRad * errorRad;
            JitterRad2 += jitterRad * jitterRad;
        }
    }
}

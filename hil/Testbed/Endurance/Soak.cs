using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Endurance;

/// <summary>A real daemon's state at the end of a day.</summary>
public sealed record DayEnd(double ResidentMib, double PeakResidentMib, int Handles, int Threads, double FlownShare);

/// <summary>Flies a real relay for many days in lockstep, with a new plan for each.</summary>
public static class Soak
{
    /// <param name="plan">Without an epoch or ephemerides. Each day it has another seed, and so another schedule.</param>
    public static List<DayEnd> Fly(Programs programs, Plan plan, int days, Action<double> progress)
    {
        var relay = plan.Nodes.FirstOrDefault(node => node.Role == NodeRole.Relay)
            ?? throw new InvalidDataException("the plan has no relay");
        var gimbal = Flight.GimbalFor(relay);
        using var folder = new ScratchFolder();
        using var daemon = new DaemonProcess(
            programs,
            folder.Path,
            new(relay.Id, relay.Terminals) { TerminalLines = $"axis_rate_deg_s = {gimbal.Azimuth.RateDegPerS}" }
        ).Start();
        List<DayEnd> ends = [];
        for (int day = 0; day < days; progress((double)++day / days))
        {
            var (packed, schedule) = PackedFile.PackWithDigest(
                plan with
                {
                    Seed = (ulong)day,
                    CoversField = true,
                    BudgetSteps = plan.BudgetSteps / 10,
                }
            );
            var epoch = new ScenarioOptions().Epoch.PlusSeconds(day * (plan.HorizonS + 3600.0));
            var flight = new Flight(
                new(new(packed.Id, epoch, epoch), schedule),
                [daemon],
                epoch.PlusSeconds(-1800),
                new(),
                (ulong)day,
                gimbal
            );
            flight.Step();
            File.WriteAllBytes(folder.PathOf("day.plan"), packed.Bytes);
            programs.RunFsw(["uplink", folder.PathOf("day.plan"), "--at", $"{epoch}", .. daemon.LinkArguments]);
            while (flight.PlanS < plan.HorizonS)
            {
                // Steps of four seconds while all is steady make a month bearable.
                if (flight.Terminals.All(terminal => terminal.IsSteady))
                    flight.StepTo(flight.Now.PlusSeconds(4));
                else
                    flight.Step();
            }

            var records = flight.Terminals.SelectMany(terminal => terminal.Records).ToList();
            ends.Add(
                Measure(
                    daemon.Process,
                    records.Sum(record => record.FlownS) / records.Sum(record => record.Timed.EffectiveS)
                )
            );
        }

        return ends;
    }

    private static DayEnd Measure(ChildProcess process, double flownShare) =>
        new(
            process.StatusOf("VmRSS") / 1024.0,
            process.StatusOf("VmHWM") / 1024.0,
            Directory.GetFileSystemEntries($"/proc/{process.Id}/fd").Length,
            (int)process.StatusOf("Threads"),
            flownShare
        );
}

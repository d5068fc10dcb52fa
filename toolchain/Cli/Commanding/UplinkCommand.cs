using System.CommandLine;
using Fsw.Ground;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal static class UplinkCommand
{
    public static Command Create()
    {
        var packed = new Argument<string>("packed") { Description = "A plan or an update from \"fsw pack\"" };
        var link = new LinkOptions();
        var at = CommandLine.Time(
            "--at",
            "When it takes over. A plan without an epoch starts then too [default: at once]"
        );
        var loadOnly = new Option<bool>("--load-only") { Description = "Do not activate it" };
        var resume = new Option<bool>("--resume")
        {
            Description = "Ask what an earlier attempt left missing, and send only that",
        };
        return CommandLine
            .Command(
                "uplink",
                "Send a packed plan, have it validated and scheduled, and activate it.",
                "fsw uplink day1.plan --to 127.0.0.1:10025 --key relay.key",
                [packed, .. link.All, at, loadOnly, resume]
            )
            .Doing(given =>
            {
                if (given.GetValue(loadOnly) && given.GetValue(at) is not null)
                    throw new UsageException("--load-only and --at do not go together");

                // The file goes up as it is, because the verdict that counts is the spacecraft's.
                string path = given.GetRequiredValue(packed);
                byte[] file = InputFile.ReadBytes(path, PlanLimits.PackedBytes);
                link.Talk(given, station => InputFile.Named($"{path} refused", () =>
                    {
                        using var bar = new ProgressBar("sending");
                        station.EventReceived = (time, raised) =>
                        {
                            bar.Dispose();
                            if (raised.Type != Events.PlanRefused)
                                Console.Error.WriteLine(LinkOptions.EventLine(time, raised));
                        };
                        var load = station.Upload(file, given.GetValue(resume), bar.Show);
                        bar.Dispose();
                        station.Run(load);
                        uint id = PlanUpdate.ResultIdOf(file);
                        if (!given.GetValue(loadOnly))
                            station.Run(Commands.ActivatePlan.With(id, given.GetValue(at) ?? default));
                        Console.WriteLine($"plan {id:x8} {(given.GetValue(loadOnly) ? "loaded" : "activated")}");
                        return id;
                    }));
            });
    }
}

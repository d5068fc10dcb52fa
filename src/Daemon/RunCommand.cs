using System.CommandLine;
using System.Runtime.InteropServices;
using Fsw.Daemon.Host;
using Fsw.UserInput;

namespace Fsw.Daemon;

internal static class RunCommand
{
    public static Command Create()
    {
        var config = new Option<string>("--config")
        {
            Description = "The daemon's configuration (TOML)",
            Required = true,
            HelpName = "file",
        };
        return CommandLine
            .Command(
                "run",
                "Fly: take plans from the ground, and point the terminals by them.",
                "fswd run --config fswd.toml",
                config
            )
            .Doing(given =>
            {
                using var host = new DaemonHost(DaemonConfig.Read(given.GetRequiredValue(config)));
                void Stop(PosixSignalContext signal)
                {
                    signal.Cancel = true;
                    host.RequestStop();
                }

                using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
                using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
                host.Run();
            });
    }
}

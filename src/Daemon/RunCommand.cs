using System.CommandLine;
using System.Runtime.InteropServices;
using Fsw.UserInput;

namespace Fsw.Daemon;

internal static class RunCommand
{
    public static Command Create()
    {
        var configPath = new Option<string>("--config")
        {
            Description = "The daemon's configuration (TOML)",
            Required = true,
            HelpName = "file",
        };
        var command = CommandLine.Command(
            "run",
            "Fly: take plans from the ground, and point the terminals by them.",
            "fswd run --config fswd.toml",
            configPath
        );
        return command.Doing(given => Run(given.GetRequiredValue(configPath)));
    }

    private static void Run(string configPath)
    {
        var config = DaemonConfig.Read(configPath);
        using var host = new DaemonHost(config);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        host.Run();

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            host.RequestStop();
        }
    }
}

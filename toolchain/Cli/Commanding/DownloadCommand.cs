using System.CommandLine;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class DownloadCommand
{
    private readonly LinkOptions _link = new();
    private readonly EntityOptions _entities = new();

    public static Command Create()
    {
        var download = new DownloadCommand();
        var command = CommandLine.Command(
            "download",
            "Fetch the schedule that a daemon is flying, and print it as JSON.",
            "fsw download --to 127.0.0.1:10025 > flown.json",
            [.. download._link.All, .. download._entities.All]
        );
        return command.Doing(download.Run);
    }

    private static void PrintSchedule(GroundStation station)
    {
        byte[] schedule = station.DownloadSchedule();
        using var output = Console.OpenStandardOutput();
        output.Write(schedule);
    }

    private void Run(ParseResult given) => _link.WithStation(given, PrintSchedule, _entities.Read(given));
}

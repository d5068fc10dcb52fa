using System.CommandLine;
using Fsw.Ground;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class DownloadCommand
{
    private readonly LinkOptions _link = new();
    private readonly EntityOptions _entities = new();
    private readonly NamesOption _names = new();

    public static Command Create()
    {
        var download = new DownloadCommand();
        var command = CommandLine.Command(
            "download",
            "Fetch the schedule that a daemon is flying, and print it as JSON.",
            "fsw download --to 127.0.0.1:10025 > flown.json",
            [.. download._link.All, .. download._entities.All, download._names.Option]
        );
        return command.Doing(download.Run);
    }

    private static byte[] Download(GroundStation station)
    {
        using var bar = ProgressBar.Start("Downloading");
        return station.DownloadSchedule(bar.Show);
    }

    private void Run(ParseResult given)
    {
        var names = _link.Names(given, _names);
        _link.WithStation(given, station => JsonOutput.Print(names, Download(station)), _entities.Read(given));
    }
}

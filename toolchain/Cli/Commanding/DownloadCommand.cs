using System.CommandLine;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal static class DownloadCommand
{
    public static Command Create()
    {
        var link = new LinkOptions();
        return CommandLine
            .Command(
                "download",
                "Fetch the schedule that a daemon is flying, and print it as JSON.",
                "fsw download --to 127.0.0.1:10025 > flown.json",
                link.All
            )
            .Doing(given => link.Talk(given, station =>
                {
                    using var output = Console.OpenStandardOutput();
                    output.Write(station.DownloadSchedule());
                }));
    }
}

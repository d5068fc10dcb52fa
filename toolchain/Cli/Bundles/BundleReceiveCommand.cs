using System.Buffers;
using System.CommandLine;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal static class BundleReceiveCommand
{
    public static Command Create()
    {
        var endpoint = new Argument<string>("endpoint")
        {
            Description = "The node's endpoint to collect from, such as ipn:9001.1",
        };
        var folder = new Option<string>("--output", "-o")
        {
            Description = "The folder for what arrives",
            Required = true,
            HelpName = "folder",
        };
        var address = AgentConnection.AddressOption();
        var count = CommandLine.Number(
            "--count",
            "Stop after so many files and status reports, or 0 for no limit",
            0,
            int.MaxValue,
            0
        );
        var waitS = CommandLine.Number(
            "--wait-s",
            "Stop when nothing has come for so long, or 0 to wait for ever",
            0,
            1e6,
            0.0
        );
        return CommandLine
            .Command(
                "receive",
                "Collect files from the agent. It lets a bundle go only once that is on disk here, so this can be stopped and run again.",
                "fsw bundle receive ipn:9001.1 -o inbox",
                endpoint,
                folder,
                address,
                count,
                waitS
            )
            .Doing(given =>
            {
                var listen = new LocalFrame(
                    LocalType.Listen,
                    $"{AgentConnection.EndpointOf(given.GetRequiredValue(endpoint))}"
                );
                var inbox = new Inbox(given.GetRequiredValue(folder));
                using var connection = new AgentConnection(given.GetValue(address));
                connection.Write(listen);
                int wanted = given.GetValue(count),
                    done = 0;
                while ((wanted == 0 || done < wanted) && connection.Read(given.GetValue(waitS)) is { } delivery)
                {
                    string? line = ReportIn(delivery)
                        ?? (
                            FilePiece.Decode(delivery.Payload) is { } piece
                                ? inbox.Add(piece)
                                : inbox.AddWhole(delivery.Text, delivery.Payload.ToArray())
                        );
                    connection.Write(new(LocalType.Taken));
                    if (line is null)
                        continue;
                    Console.WriteLine($"from {delivery.Text}: {line}");
                    done++;
                }

                connection.Finish();
                if (done < wanted)
                {
                    throw new TimeoutException(
                        $"{done} of {wanted} have come, and nothing more in {given.GetValue(waitS)} s"
                    );
                }
            });
    }

    private static string? ReportIn(LocalFrame delivery)
    {
        if ((delivery.Controls & BundleControls.IsAdministrative) == 0)
            return null;
        try
        {
            var report = StatusReport.Decode(delivery.Payload.ToArray());
            return $"bundle {report.Source} {report.CreatedMs}.{report.Sequence} {report.Status.ToString().ToLowerInvariant()}"
                + (report.AtMs is long atMs ? $" at {DtnTime.At(atMs)}" : "")
                + (report.Reason == StatusReason.None ? "" : $", reason {report.Reason}");
        }
        catch (InvalidDataException)
        {
            // Any other administrative record is saved as it is.
            return null;
        }
    }
}

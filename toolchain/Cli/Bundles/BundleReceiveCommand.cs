using System.Buffers;
using System.CommandLine;
using System.Net;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Local;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal sealed class BundleReceiveCommand
{
    private readonly Argument<string> _endpoint = new("endpoint")
    {
        Description = "The node's endpoint to collect from, such as ipn:9001.1",
    };
    private readonly Option<string> _folder = new("--output", "-o")
    {
        Description = "The folder for what arrives",
        Required = true,
        HelpName = "folder",
    };
    private readonly Option<EndPoint?> _address = AgentConnection.AddressOption();
    private readonly NamesOption _names = new();
    private readonly Option<int> _count = CommandLine.Number(
        "--count",
        "Stop after so many files and status reports, or 0 for no limit",
        least: 0,
        most: int.MaxValue,
        byDefault: 0
    );
    private readonly Option<double> _waitS = CommandLine.Number(
        "--wait-s",
        "Stop when nothing has come for so long, or 0 to wait for ever. A file that is then incomplete is an error",
        least: 0,
        most: 1e6,
        byDefault: 0.0
    );

    public static Command Create()
    {
        var receive = new BundleReceiveCommand();
        var command = CommandLine.Command(
            "receive",
            "Collect files from the agent. "
                + "It lets a bundle go only once that is on disk here, so this can be stopped and run again.",
            "fsw bundle receive ipn:9001.1 -o inbox",
            [
                receive._endpoint,
                receive._folder,
                receive._address,
                receive._names.Option,
                receive._count,
                receive._waitS,
            ]
        );
        return command.Doing(receive.Run);
    }

    public static StatusReport? StatusReportIn(LocalFrame delivery)
    {
        if (!delivery.Controls.HasFlag(BundleControls.IsAdministrative))
            return null;
        try
        {
            return StatusReport.Decode(delivery.Payload.ToArray());
        }
        catch (InvalidDataException)
        {
            // Any other administrative record is saved as it is.
            return null;
        }
    }

    /// <summary>Takes deliveries until enough have come or the wait is over, and says how many have.</summary>
    /// <param name="wanted">Files and status reports, or 0 for no limit.</param>
    private static int Collect(AgentConnection connection, Inbox inbox, int wanted, double waitS)
    {
        using var bar = ProgressBar.Start("Waiting");
        int collected = 0;
        while (wanted == 0 || collected < wanted)
        {
            var frame = connection.Read(waitS);
            if (frame is not { } delivery)
                break;
            string? description = Accept(delivery, inbox);
            connection.Write(new(LocalType.Taken));
            if (description is null)
            {
                ProgressBar.Report(inbox.LastFileShare, "Receiving");
                continue;
            }

            ProgressBar.Report(0, "Waiting");
            Console.WriteLine(Messages.Explain($"from {delivery.Text}: {description}"));
            collected++;
        }

        return collected;
    }

    /// <summary>Saves a delivery, unless it is a status report. Null for a piece that completes no file.</summary>
    private static string? Accept(LocalFrame delivery, Inbox inbox)
    {
        if (StatusReportIn(delivery) is { } report)
            return Describe(report);
        if (FilePiece.Decode(delivery.Payload) is { } piece)
            return inbox.Add(piece);
        return inbox.AddWhole(delivery.Text, delivery.Payload.ToArray());
    }

    private static string Describe(StatusReport report)
    {
        string status = report.Status.ToString().ToLowerInvariant();
        string time = report.AtMs is long atMs ? $" at {DtnTime.At(atMs)}" : "";
        string reason = report.Reason == StatusReason.None ? "" : $", reason {report.Reason}";
        return $"bundle {report.Source} {report.CreatedMs}.{report.Sequence} {status}{time}{reason}";
    }

    /// <summary>Names the files that lack pieces, and says whether this run had begun or gone on with any.</summary>
    private static bool TellIncomplete(Inbox inbox)
    {
        var incomplete = inbox.Incomplete().ToList();
        foreach (var (description, _) in incomplete)
            Console.Error.WriteLine($"fsw: {description}");
        return incomplete.Exists(file => file.IsOfThisRun);
    }

    private int Run(ParseResult given)
    {
        string endpoint = $"{_names.ReadEndpoint(given, given.GetRequiredValue(_endpoint))}";
        int wanted = given.GetValue(_count);
        double waitS = given.GetValue(_waitS);
        var inbox = new Inbox(given.GetRequiredValue(_folder));

        using var connection = new AgentConnection(given.GetValue(_address));
        connection.Write(new(LocalType.Listen, endpoint));
        int collected;
        bool hasIncomplete;
        try
        {
            collected = Collect(connection, inbox, wanted, waitS);
            connection.Finish();
        }
        finally
        {
            hasIncomplete = TellIncomplete(inbox);
        }

        if (collected < wanted)
            throw new TimeoutException($"{collected} of {wanted} have come, and nothing more in {waitS} s");

        // With a count, the pieces of a file beyond it may have come between the others.
        bool hasFailed = wanted == 0 && (hasIncomplete || inbox.HasDamaged);
        return hasFailed ? 1 : 0;
    }
}

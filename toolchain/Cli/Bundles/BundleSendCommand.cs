using System.CommandLine;
using System.Net;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Local;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal sealed class BundleSendCommand
{
    private const uint WeekS = 7 * 86_400;

    private readonly Argument<string> _file = new("file") { Description = "The file to send" };
    private readonly Option<string> _destination = new("--dest")
    {
        Description = "Where it is to go, such as ipn:9001.1, or with --network ipn:Hilltop.1",
        Required = true,
        HelpName = "endpoint",
    };
    private readonly Option<EndPoint?> _address = AgentConnection.AddressOption();
    private readonly NamesOption _names = new();
    private readonly Option<bool> _raw = new("--raw")
    {
        Description =
            "Send it as the payload of one bundle, without its name and hash, for another agent's application",
    };
    private readonly Option<int> _pieceBytes = CommandLine.Number(
        "--piece-bytes",
        "How much of the file goes in each bundle",
        least: 1,
        most: 1 << 28,
        byDefault: 100_000
    );
    private readonly Option<Priority?> _priority = CommandLine.Choice<Priority>(
        "--priority",
        "Its priority [default: normal]"
    );
    private readonly Option<uint> _lifetimeS = CommandLine.Number(
        "--lifetime-s",
        "How long it is worth delivering",
        least: 1u,
        most: uint.MaxValue,
        byDefault: WeekS
    );
    private readonly Option<uint?> _dueS = CommandLine.Number(
        "--due-s",
        "How soon it is wanted. It goes as expedited, ahead of all that is due later, and is delivered even if late",
        least: 1u,
        most: uint.MaxValue
    );
    private readonly Option<uint> _service = CommandLine.Number(
        "--service",
        "The service number that it comes from, and that status reports go to",
        least: 0u,
        most: uint.MaxValue,
        byDefault: 1u
    );
    private readonly Option<bool> _reports = new("--reports")
    {
        Description = "Ask for status reports from the nodes that give them",
    };
    private readonly Option<double> _waitS = CommandLine.Number(
        "--wait-s",
        "How long to wait for a store that is full, or 0 for ever",
        least: 0,
        most: 1e6,
        byDefault: 60.0
    );

    private IEnumerable<Symbol> Inputs =>
        [
            _file,
            _destination,
            _address,
            _names.Option,
            _raw,
            _pieceBytes,
            _priority,
            _lifetimeS,
            _dueS,
            _service,
            _reports,
            _waitS,
        ];

    public static Command Create()
    {
        var send = new BundleSendCommand();
        var command = CommandLine.Command(
            "send",
            "Hand a file to the agent. Success means that all of it is safe in that node's store.",
            "fsw bundle send image.fits --dest ipn:9001.1",
            send.Inputs
        );
        return command.Doing(send.Run);
    }

    private void Run(ParseResult given)
    {
        if (given.GetValue(_dueS) is not null && given.GetValue(_priority) is not (null or Priority.Expedited))
            throw new UsageException("--due-s makes a file expedited, and does not go with a lower --priority");

        var request = SendRequest(given);
        string path = given.GetRequiredValue(_file);
        using var file = ProgressBar.While("Reading", () => Open(given, path));
        if (file.PayloadCount > FilePiece.MaxPieces)
        {
            throw new UsageException(
                $"{path} would have {file.PayloadCount:N0} pieces, limit {FilePiece.MaxPieces:N0}; raise --piece-bytes"
            );
        }

        using var connection = new AgentConnection(given.GetValue(_address));
        if (given.GetValue(_dueS) is { } dueS)
            connection.Write(new(LocalType.Deadline) { LifetimeS = dueS });
        BundleSender.Send(connection, request, file, given.GetValue(_waitS));
        string stored =
            $"{file.Name} is stored for {request.Text}: {file.Bytes:N0} bytes in {file.PayloadCount:N0} bundles, "
            + $"SHA-256 {Convert.ToHexStringLower(file.Sha256)}";
        Console.WriteLine(Messages.Explain(stored));
    }

    private OutgoingFile Open(ParseResult given, string path) =>
        given.GetValue(_raw)
            ? OutgoingFile.AsOnePayload(path)
            : OutgoingFile.InPieces(path, given.GetValue(_pieceBytes));

    /// <summary>The frame that each payload goes in.</summary>
    private LocalFrame SendRequest(ParseResult given)
    {
        const BundleControls TimedReports = BundleControls.AllReports | BundleControls.ReportTimes;
        string destination = $"{_names.ReadEndpoint(given, given.GetRequiredValue(_destination))}";
        return new(LocalType.Send, destination)
        {
            Priority = given.GetValue(_priority) ?? Priority.Normal,
            Controls = given.GetValue(_reports) ? TimedReports : BundleControls.None,
            LifetimeS = given.GetValue(_lifetimeS),
            SourceService = given.GetValue(_service),
        };
    }
}

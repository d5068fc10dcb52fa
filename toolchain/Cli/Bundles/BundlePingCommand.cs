using System.Buffers;
using System.CommandLine;
using System.Net;
using Fsw.BundleAgent.Bundles;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal sealed class BundlePingCommand
{
    private readonly Argument<string> _endpoint = new("endpoint")
    {
        Description = "A node's echo service, such as ipn:9001.128",
    };
    private readonly Option<EndPoint?> _address = AgentConnection.AddressOption();
    private readonly NamesOption _names = new();
    private readonly Option<int> _count = CommandLine.Number(
        "--count",
        "How many requests to send",
        least: 1,
        most: 1_000_000,
        byDefault: 4
    );
    private readonly Option<double> _intervalS = CommandLine.Number(
        "--interval-s",
        "The time from one request to the next",
        least: 0.001,
        most: 1e6,
        byDefault: 1.0
    );
    private readonly Option<int> _bytes = CommandLine.Number(
        "--bytes",
        "The size of each payload",
        least: PingLog.MinPayloadBytes,
        most: 1 << 20,
        byDefault: 64
    );
    private readonly Option<double> _waitS = CommandLine.Number(
        "--wait-s",
        "How long to wait for replies after the last request. Allow for light time, and for contacts both ways.",
        least: 0.001,
        most: 1e6,
        byDefault: 10.0
    );
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var ping = new BundlePingCommand();
        var command = CommandLine.Command(
            "ping",
            "Time round trips to a node's echo service. It fails if nothing answers.",
            "fsw bundle ping ipn:9001.128",
            [
                ping._endpoint,
                ping._address,
                ping._names.Option,
                ping._count,
                ping._intervalS,
                ping._bytes,
                ping._waitS,
                ping._asJson,
            ]
        );
        return command.Doing(ping.Run);
    }

    private void Run(ParseResult given)
    {
        string destination = $"{_names.ReadEndpoint(given, given.GetRequiredValue(_endpoint))}";
        int count = given.GetValue(_count);
        double waitS = given.GetValue(_waitS);
        bool asJson = given.GetValue(_asJson);
        var log = new PingLog(destination, given.GetValue(_bytes));

        using var probe = new Probe(given.GetValue(_address), destination, BundleControls.None, waitS);
        while (log.Sent < count)
        {
            probe.Send(log.NextRequest(probe.NowS));
            double untilS = probe.NowS + (log.Sent < count ? given.GetValue(_intervalS) : waitS);
            while (log.Received < count && probe.Receive(untilS) is { } reply)
            {
                string line = log.Add(reply.Text, reply.Payload.ToArray(), probe.NowS);
                if (!asJson)
                    Console.WriteLine(Messages.Explain(line));
            }
        }

        probe.Finish();
        if (asJson)
            JsonOutput.PrintLine(_names.Read(given), log.WriteJson);
        else
            Console.WriteLine(Messages.Explain(log.Summary()));
        if (log.Received == 0)
        {
            throw new TimeoutException(
                $"{destination} has not answered in {waitS} s. "
                    + "That takes a route each way, and echo = true in its node's [bundles] table"
            );
        }
    }
}

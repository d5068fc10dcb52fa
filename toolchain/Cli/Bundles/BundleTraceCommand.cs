using System.CommandLine;
using System.Net;
using Fsw.BundleAgent.Bundles;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

internal sealed class BundleTraceCommand
{
    private const string NeedsReports = "A node shows only if it has status_reports = true in its [bundles] table";

    private readonly Argument<string> _endpoint = new("endpoint")
    {
        Description = "Where the bundle is to go. An echo service, such as ipn:9001.128, shows the way back too.",
    };
    private readonly Option<EndPoint?> _address = AgentConnection.AddressOption();
    private readonly NamesOption _names = new();
    private readonly Option<double> _waitS = CommandLine.Number(
        "--wait-s",
        "How long to wait for reports. Allow for light time, and for contacts both ways.",
        least: 0.001,
        most: 1e6,
        byDefault: 10.0
    );
    private readonly Option<double> _quietS = CommandLine.Number(
        "--quiet-s",
        "Once the bundle has arrived or been deleted, stop when no report has come for so long",
        least: 0.001,
        most: 1e6,
        byDefault: 2.0
    );
    private readonly Option<bool> _asJson = JsonOutput.Option();

    public static Command Create()
    {
        var trace = new BundleTraceCommand();
        var command = CommandLine.Command(
            "trace",
            $"Send one bundle, and show the nodes that it passes and when. {NeedsReports}, and a route back.",
            "fsw bundle trace ipn:9001.128",
            [trace._endpoint, trace._address, trace._names.Option, trace._waitS, trace._quietS, trace._asJson]
        );
        return command.Doing(trace.Run);
    }

    private static void Collect(Probe probe, TraceLog log, double waitS, double quietS)
    {
        double untilS = waitS;
        while (probe.Receive(untilS) is { } delivery)
        {
            if (BundleReceiveCommand.StatusReportIn(delivery) is { } report)
                log.Add(delivery.Text, report);
            else if (!delivery.Controls.HasFlag(BundleControls.IsAdministrative))
                log.AddEcho();
            if (log.HasArrived || log.Deletion is not null)
                untilS = Math.Min(waitS, probe.NowS + quietS);
        }
    }

    private void Run(ParseResult given)
    {
        const BundleControls TimedReports = BundleControls.AllReports | BundleControls.ReportTimes;
        var destination = _names.ReadEndpoint(given, given.GetRequiredValue(_endpoint));
        double waitS = given.GetValue(_waitS);

        using var probe = new Probe(given.GetValue(_address), $"{destination}", TimedReports, waitS);
        var log = new TraceLog(destination, probe.Service);
        probe.Send([.. "fsw bundle trace\n"u8]);
        Collect(probe, log, waitS, given.GetValue(_quietS));
        probe.Finish();

        if (given.GetValue(_asJson))
            JsonOutput.PrintLine(_names.Read(given), log.WriteJson);
        else if (log.HasReports)
            Console.Write(log.Table(_names.Read(given)));

        if (log.Deletion is { } deletion)
            throw new IOException(deletion);
        if (!log.HasReports)
            throw new TimeoutException($"no node has reported in {waitS} s. {NeedsReports}");
        if (!log.HasArrived)
            throw new TimeoutException($"no report of its arrival has come in {waitS} s. {NeedsReports}");
    }
}

using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using static Fsw.Daemon.Tests.Commanding.RepeatTests;

namespace Fsw.Daemon.Tests.Commanding;

/// <summary>What a PUS-C ground system expects: flags, ids and periodic housekeeping.</summary>
public class PusTests
{
    private static readonly Telecommand Ping = new(Apids.Pus, 0, 17, 1, []);

    private readonly SimulatedNode _node = new Board().Node;
    private readonly TestStation _station;
    private ulong _counter;

    public PusTests() => _station = new TestStation(_node);

    [Theory]
    [InlineData(0b0000, new[] { 2 })]
    [InlineData(0b0001, new[] { 1, 2 })]
    [InlineData(0b1000, new[] { 2, 7 })]
    [InlineData(0b1111, new[] { 1, 2, 7 })]
    public void Success_is_reported_only_as_the_flags_ask(int flags, int[] subtypes) =>
        Assert.Equal(subtypes, Send(Ping with { AcknowledgementFlags = flags }).Select(packet => (int)packet.Subtype));

    [Fact]
    public void A_failure_is_reported_whatever_the_flags()
    {
        var unknown = Ping with { Service = 99, AcknowledgementFlags = 0 };
        var noSuchTerminal = new Telecommand(Apids.Pus, 0, 128, 5, [9, 1]) { AcknowledgementFlags = 0 };

        Assert.Equal([(1, 2)], KindsOf(Send(unknown)));
        Assert.Equal([(1, 8)], KindsOf(Send(noSuchTerminal)));
    }

    [Fact]
    public void Every_answer_is_addressed_to_the_source_of_its_command()
    {
        var ping = Ping with { SourceId = 7 };
        List<Telemetry> answers =
        [
            .. Send(ping),
            .. Send(ping with { Service = 99 }),
            .. _station.Exchange(ping, counter: 1),
            .. _station.Exchange(ping, counter: 0),
        ];

        Assert.InRange(answers.Count, 6, 9);
        Assert.All(answers, packet => Assert.Equal(7, packet.DestinationId));
    }

    [Fact]
    public void Housekeeping_comes_at_its_period_from_when_it_is_enabled_until_it_is_disabled()
    {
        byte[] summary = [1, 0, 1];
        Assert.Empty(ReportsWithin(5));

        Assert.Equal([(1, 1), (1, 7)], KindsOf(Send(new Telecommand(Apids.Pus, 0, 3, 5, summary))).Take(2));
        Assert.Equal(Enumerable.Repeat("summary", 4), ReportsWithin(4.5));

        // 500 ms.
        Send(new Telecommand(Apids.Pus, 0, 3, 31, [.. summary, 0, 0, 0x01, 0xF4]));
        Assert.Equal(8, ReportsWithin(4.25).Count);

        Send(new Telecommand(Apids.Pus, 0, 3, 6, summary));
        Assert.Empty(ReportsWithin(5));
    }

    [Fact]
    public void A_daemon_with_a_configured_period_reports_to_its_telemetry_address_unasked()
    {
        using var folder = new ScratchFolder();
        using var daemon = new DaemonProcess(Repository.Programs, folder.Path, new DaemonSetup(Node: 5, Terminals: 1));
        string path = Path.Combine(daemon.Folder, "fswd.toml");
        File.WriteAllText(path, File.ReadAllText(path).Replace("[command]", "[command]\nhousekeeping_period_s = 0.1"));
        daemon.Start();

        List<string> names = [];
        bool HasThreeSummaries()
        {
            if (daemon.NextEvent() is var (_, report) && report.Type.Service == Reports.HousekeepingService)
                names.Add(report.Type.Name);
            return names.Count(name => name == "summary") == 3;
        }

        Assert.True(SpinWait.SpinUntil(HasThreeSummaries, TimeSpan.FromMinutes(1)));
        Assert.Equal(["summary", "uplink", "terminal"], names.Distinct());
    }

    [Fact]
    public void Structure_0_has_only_what_the_first_release_s_ground_tool_can_read()
    {
        var status = _station.Ground.Run(Commands.ReportStatus.With(1, 0));

        Assert.Equal(["summary", "uplink", "terminal", "repair"], status.Select(report => report.Type.Name).Distinct());
    }

    private List<Telemetry> Send(Telecommand command)
    {
        _counter++;
        return _station.Exchange(command, _counter);
    }

    private List<string> ReportsWithin(double durationS) =>
        [
            .. _station
                .Listen(durationS)
                .Where(packet => packet.Service == 3)
                .Select(packet => MessageIn(packet).Type.Name),
        ];
}

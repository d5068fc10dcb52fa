using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Tcpcl;
using Fsw.BundleAgent.Tests.Tcpcl;
using Fsw.Support;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Wire;

public class TsharkTests
{
    private const string GoodCrc = "1";

    private static readonly string[] BundleFields =
    [
        "bpv7.crc_status",
        "bpv7.crc_type",
        "bpv7.primary.dst_uri",
        "_ws.malformed",
        "_ws.expert.message",
    ];

    [FactNeeding("tshark")]
    public void Tshark_dissects_LTP_with_a_retransmission_and_the_bundles_in_it_with_good_CRCs()
    {
        var settings = new AgentSettings
        {
            SendsStatusReports = true,
            Names = new Dictionary<string, long> { ["ground"] = 2 },
            OtherNeighbours = new() { BlockBytes = 0 },
        };
        var network = new TestNetwork(settings, Link(1, 2, 0, 99), Link(2, 1, 0, 99));
        network.Drops = (_, _) => network.Sent.Count == 2;
        network[1].Send(2, 1, 5000);
        network[1]
            .Send(
                2,
                2,
                50,
                new()
                {
                    Crc = CrcType.X25,
                    Priority = Priority.Bulk,
                    SourceService = 7,
                    Controls = BundleControls.ReportDelivery | BundleControls.ReportTimes,
                }
            );
        network[1].Agent.TrySend(Endpoint.Parse("dtn://ground/inbox")!.Value, [1]);
        network.RunUntil(20);
        var capture = new Capture();
        foreach (var sent in network.Sent.Where((_, index) => index != 1))
            capture.Udp(sent.From == 1, 1113, sent.Bytes);
        var seen = capture.Dissect([.. BundleFields, "ltp.type", "bpv7.status_rep.subj_src_uri"]);
        Assert.Equal(network.Sent.Count - 1, seen["ltp.type"].Length);
        Assert.Equal([0, 1, 3, 8, 9], seen["ltp.type"].Select(type => Convert.ToInt32(type, 16)).Distinct().Order());
        Assert.Equal(
            ["dtn://ground/inbox", "ipn:1.7", "ipn:2.1", "ipn:2.1"],
            seen["bpv7.primary.dst_uri"].Order(StringComparer.Ordinal)
        );
        Assert.Equal(["ipn:1.7"], seen["bpv7.status_rep.subj_src_uri"]);
        AssertSound(seen, blocks: 18);
    }

    [FactNeeding("tshark")]
    public void Tshark_dissects_a_TCPCL_session_and_the_bundles_in_it_with_good_CRCs()
    {
        var network = new TestNetwork(TcpclTests.OnTheGround);
        using var active = new TcpclSession(network[1].Agent, isActive: true);
        using var passive = new TcpclSession(network[2].Agent, isActive: false);
        var pair = new StreamPair(active, passive);
        network[1].Send(2, 1, 100_000);
        network[2].Send(1, 2, 50, new() { Crc = CrcType.X25 });
        network.RunUntil(25, () => pair.Exchange(network.TimeS));
        active.End();
        pair.Exchange(25);
        var capture = new Capture();
        foreach (var (isFromFirst, bytes) in pair.Written)
            capture.Tcp(isFromFirst, 4556, bytes);
        var seen = capture.Dissect([.. BundleFields, "tcpcl.v4.mhdr.type"]);
        Assert.Equal(
            [1, 2, 4, 5, 7],
            seen["tcpcl.v4.mhdr.type"].Select(type => Convert.ToInt32(type, 16)).Distinct().Order()
        );
        Assert.Equal(["ipn:1.1", "ipn:2.1"], seen["bpv7.primary.dst_uri"].Order(StringComparer.Ordinal));
        AssertSound(seen, blocks: 8);
    }

    private static void AssertSound(Dictionary<string, string[]> seen, int blocks)
    {
        Assert.Equal(Enumerable.Repeat(GoodCrc, blocks), seen["bpv7.crc_status"]);
        Assert.Equal(["1", "2"], seen["bpv7.crc_type"].Distinct().Order(StringComparer.Ordinal));
        Assert.Empty(seen["_ws.malformed"]);

        // It has no dissector for a test's payload, or for ION's private block.
        Assert.Empty(seen["_ws.expert.message"].Except(["Unknown type code", "Data not fully dissected"]));
    }
}

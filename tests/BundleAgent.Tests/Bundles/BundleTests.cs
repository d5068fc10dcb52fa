using Fsw.BundleAgent.Bundles;
using Fsw.Support;

namespace Fsw.BundleAgent.Tests.Bundles;

public class BundleTests
{
    internal static readonly PrimaryBlock Sample = new(
        BundleControls.None,
        CrcType.Castagnoli,
        new(2, 1),
        new(1, 1),
        Endpoint.None,
        DtnTime.Ms(TestNetwork.Epoch),
        7,
        60_000
    );

    [TheoryNeeding("shared")]
    [InlineData("ion-anonymous", "dtn:none", "ipn:2.1", "hello from ION")]
    [InlineData("ion-report-flags", "ipn:1.1", "ipn:2.1", "trace me\0")]
    public void Bundles_captured_from_ION_decode(string name, string source, string destination, string payload)
    {
        var bundle = new Bundle().Read(Captured(name));
        Assert.Equal(
            (source, destination, 300_000, CrcType.X25),
            ($"{bundle.Primary.Source}", $"{bundle.Primary.Destination}", bundle.Primary.LifetimeMs, bundle.Primary.Crc)
        );
        Assert.Equal(payload, System.Text.Encoding.ASCII.GetString(bundle.Payload.Span));
        Assert.Equal([6, 193, 7, 1], bundle.Blocks.ToArray().Select(block => (int)block.Type));
    }

    [FactNeeding("shared")]
    public void ION_s_status_report_names_its_subject_and_encodes_to_the_same_bytes()
    {
        var subject = new Bundle().Read(Captured("ion-report-flags")).Primary;
        var carrier = new Bundle().Read(Captured("ion-status-report"));
        var report = StatusReport.Decode(carrier.Payload);
        Assert.Equal(
            (BundleStatus.Forwarded, subject.Source, subject.CreatedMs, subject.Sequence),
            (report.Status, report.Source, report.CreatedMs, report.Sequence)
        );
        Assert.Equal(carrier.Payload.ToArray(), report.Encode());
    }

    [FactNeeding("shared")]
    public void ION_s_fragments_are_put_together_in_any_order()
    {
        var now = new Bundle().Read(Captured("ion-fragment-1")).Primary.CreatedMs;
        using var agent = new Agent(new(), new(2), new Testbed.Simulation.SimulatedDisk(), DtnTime.At(now));
        agent.Processor.Intake.Receive(Captured("ion-fragment-2"), 1);
        agent.Processor.Intake.Receive(Captured("ion-fragment-1"), 1);
        while (!agent.Flush())
            continue;
        Assert.True(agent.TryDeliver(new(2, 2), out var delivery));
        Assert.Equal(Enumerable.Range(0, 1500).Select(at => (byte)(at % 251)), delivery.Payload.ToArray());
        Assert.Equal(1, agent.Store.Bundles);
    }

    [FactNeeding("shared")]
    public void Forwarding_keeps_the_primary_block_and_mends_repeated_block_numbers()
    {
        var before = new Bundle().Read(Captured("ion-fragment-1"));
        var buffer = new ByteBuffer();
        new BundleWriter().Forward(buffer, before, new(5, 0), olderMs: 1000);
        var after = new Bundle().Read(buffer.Memory);
        Assert.Equal(before.EncodedPrimary.ToArray(), after.EncodedPrimary.ToArray());
        Assert.Equal(4, after.Blocks.ToArray().DistinctBy(block => block.Number).Count());
        Assert.Equal((new Endpoint(5, 0), before.AgeMs + 1000), (after.PreviousNode, after.AgeMs));
    }

    [Theory]
    [InlineData(CrcType.X25)]
    [InlineData(CrcType.Castagnoli)]
    public void A_flipped_bit_in_a_block_fails_its_CRC(CrcType crc)
    {
        byte[] bytes = Make(Sample with { Crc = crc });
        bytes[^8] ^= 4;
        Refusal.Says(() => new Bundle().Read(bytes), "block 1 fails its CRC");
    }

    [Theory]
    [InlineData("ipn:9001.1", true)]
    [InlineData("ipn:18446744073709551615.0", true)]
    [InlineData("dtn://ground/inbox", true)]
    [InlineData("dtn:none", true)]
    [InlineData("ipn:1", false)]
    [InlineData("ipn:-1.1", false)]
    [InlineData("dtn://ground", false)]
    [InlineData("dtn:///x", false)]
    public void An_endpoint_is_the_same_after_text_and_after_CBOR(string text, bool isValid)
    {
        Assert.Equal(isValid, Endpoint.Parse(text) is not null);
        if (Endpoint.Parse(text) is { } endpoint)
        {
            Assert.Equal(
                text,
                $"{new Bundle().Read(Make(Sample with { Destination = endpoint })).Primary.Destination}"
            );
        }
    }

    [Fact]
    public void The_bundle_decoder_survives_damage_and_what_it_accepts_can_be_forwarded()
    {
        var plain = Sample with { Crc = CrcType.None, CreatedMs = 0, ReportTo = Endpoint.Parse("dtn://a/b")!.Value };
        Mutations.Survive(
            [
                Make(Sample),
                Make(plain),
                Make(plain with { Controls = BundleControls.IsFragment, FragmentOffset = 5, WholeBytes = 100 }),
            ],
            bytes =>
            {
                var bundle = new Bundle().Read(bytes);
                var buffer = new ByteBuffer();
                new BundleWriter().Forward(buffer, bundle, new(5, 0), 1);
                Assert.Null(Record.Exception(() => new Bundle().Read(buffer.Memory)));
            }
        );
    }

    [Fact]
    public void The_status_report_decoder_survives_damage() =>
        Mutations.Survive(
            [
                new StatusReport(
                    BundleStatus.Deleted,
                    5,
                    StatusReason.LifetimeExpired,
                    new(1, 1),
                    9,
                    3,
                    (0, 10)
                ).Encode(),
            ],
            bytes => StatusReport.Decode(bytes)
        );

    internal static byte[] Make(PrimaryBlock primary, int hopLimit = 32)
    {
        var buffer = new ByteBuffer();
        new BundleWriter().Create(buffer, primary, Priority.Bulk, hopLimit, TestNetwork.Payload(1, 20));
        return buffer.Span.ToArray();
    }

    private static byte[] Captured(string name) => File.ReadAllBytes(Repository.Shared($"dtn/bundles/{name}.bundle"));
}

using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Tests.Forwarding;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Security;

/// <summary>What an agent with no key does with blocks that another has encrypted.</summary>
public class EncryptedBlockTests
{
    // No CBOR item starts like this.
    private static readonly byte[] Noise = [0xFF, 0x1C, 0xFE];

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_encrypted_payload_is_deleted_with_an_event_and_never_delivered(int pieces)
    {
        var network = new TestNetwork(new() { SendsStatusReports = true });
        foreach (byte[] piece in Pieces(WithEncryptedPayload(Arrivals.Watched), pieces))
            network[2].Agent.Processor.Intake.Receive(piece, 1);
        network.RunUntil(5);

        Assert.Empty(network[2].Delivered);
        Assert.Contains("payload is encrypted", Assert.Single(network[2].Deletions()), StringComparison.Ordinal);
        Assert.Equal(14, (int)Assert.Single(network[2].Reports()).Reason);
        Assert.Equal(1, network[2].Agent.Store.Bundles);
    }

    [Fact]
    public void An_encrypted_payload_that_the_store_already_holds_is_not_delivered_after_a_restart()
    {
        var network = new TestNetwork(new());
        var store = network[2].Agent.Processor.Store;
        store.Append(WithEncryptedPayload(Arrivals.Plain), Arrivals.Plain.CreatedMs);
        store.WhenDurable(Assert.True);
        network.RunUntil(2);
        network[2].Restart();
        network.RunUntil(5);

        Assert.Empty(network[2].Delivered);
        Assert.Contains("payload is encrypted", Assert.Single(network[2].Deletions()), StringComparison.Ordinal);
        Assert.Equal(0, network[2].Agent.Store.Bundles);
    }

    [Fact]
    public void A_payload_is_not_delivered_beside_a_BCB_that_cannot_be_read()
    {
        var network = new TestNetwork(new());
        byte[] bundle = Arrivals.WithBlocks(Arrivals.Numbered(1, Arrivals.Plain), Encoded(12, 9, 0, Noise));
        network[2].Agent.Processor.Intake.Receive(bundle, 1);
        network.RunUntil(2);
        Assert.Empty(network[2].Delivered);
    }

    [Theory]
    [InlineData(BlockControls.None)]
    [InlineData(BlockControls.DeleteBundle)]
    public void A_relay_passes_an_encrypted_payload_on_unchanged(BlockControls flags)
    {
        var network = new TestNetwork(new(), Link(5, 2, 0, 10));
        byte[] bcb = Bcb(target: 1, flags);
        byte[] bundle = Arrivals.WithBlocks(Arrivals.Numbered(1, Arrivals.Plain), bcb);
        network[5].Agent.Processor.Intake.Receive(bundle, 1);
        network.RunUntil(10);

        Assert.True(WasSent(network, bcb));
        Assert.True(WasSent(network, new Bundle().Read(bundle).Blocks[^1].Encoded.ToArray()));
        Assert.Equal(1, network[5].Agent.Counts.Forwarded);
        Assert.Empty(network[2].Delivered);
    }

    [Theory]
    [InlineData(10, BlockControls.None, 20)]
    [InlineData(10, BlockControls.None, 30_000)]
    [InlineData(7, BlockControls.None, 20)]
    [InlineData(6, BlockControls.None, 20)]
    [InlineData(200, BlockControls.Discard, 20)]
    [InlineData(200, BlockControls.DeleteBundle, 20)]
    public void An_encrypted_extension_block_is_neither_parsed_nor_changed(byte type, BlockControls flags, int bytes)
    {
        var network = new TestNetwork(new(), Link(5, 2, 5, 15, 2000), Link(5, 2, 20, 30, 2000));
        var plain = new Bundle().Read(Arrivals.Numbered(1, Arrivals.Plain, payloadBytes: bytes));
        byte[] covered = Encoded(type, 8, flags, Noise);
        byte[] bcb = Bcb(target: 8, BlockControls.None);
        byte[] bundle =
        [
            0x9F,
            .. plain.EncodedPrimary.Span,
            .. bcb,
            .. covered,
            .. plain.Blocks[^1].Encoded.Span,
            0xFF,
        ];
        network[5].Agent.Processor.Intake.Receive(bundle, 1);
        network.RunUntil(3);
        network[5].Restart();
        network.RunUntil(40);

        Assert.True(WasSent(network, [.. bcb, .. covered]));
        Assert.Equal([1], network[2].Delivered);
    }

    private static bool WasSent(TestNetwork network, byte[] bytes) =>
        network.Sent.Any(sent => sent.Bytes.AsSpan().IndexOf(bytes) >= 0);

    private static byte[] WithEncryptedPayload(PrimaryBlock primary) =>
        Arrivals.WithBlocks(Arrivals.Numbered(1, primary, payloadBytes: 30), Bcb(1, BlockControls.InEveryFragment));

    private static IEnumerable<byte[]> Pieces(byte[] bytes, int count)
    {
        var bundle = new Bundle().Read(bytes);
        int pieceBytes = bundle.Payload.Length / count;
        for (int nth = 0; nth < count; nth++)
        {
            var buffer = new ByteBuffer();
            new BundleWriter().Fragment(buffer, bundle, nth * pieceBytes, pieceBytes);
            yield return count == 1 ? bytes : buffer.Span.ToArray();
        }
    }

    /// <summary>From node 1 in context 2, with no parameter and no result.</summary>
    private static byte[] Bcb(byte target, BlockControls flags) =>
        Encoded(12, 9, flags, [0x81, target, 2, 0, 0x82, 2, 0x82, 1, 0, 0x81, 0x80]);

    private static byte[] Encoded(byte type, byte number, BlockControls flags, byte[] data)
    {
        byte[] encodedType = type < 24 ? [type] : [0x18, type];
        return [0x85, .. encodedType, number, (byte)flags, 0, (byte)(0x40 + data.Length), .. data];
    }
}

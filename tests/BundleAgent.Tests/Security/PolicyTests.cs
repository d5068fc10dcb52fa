using System.Security.Cryptography;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Security;
using Fsw.BundleAgent.Store;
using Fsw.BundleAgent.Tests.Forwarding;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Security;

public class PolicyTests
{
    private const SecurityActions Usual = SecurityActions.Add | SecurityActions.Accept | SecurityActions.Require;

    public static TheoryData<Protection[], Protection?> Layers
    {
        get
        {
            TheoryData<Protection[], Protection?> layers = [];
            Protection[][] endToEnd =
            [
                [],
                [Protection.Sign],
                [Protection.Encrypt],
                Enum.GetValues<Protection>(),
            ];
            foreach (var each in endToEnd)
            {
                layers.Add(each, null);
                layers.Add(each, Protection.Sign);
                layers.Add(each, Protection.Encrypt);
            }

            return layers;
        }
    }

    [Theory]
    [MemberData(nameof(Layers))]
    public void Protected_bundles_cross_a_lossy_relay_that_restarts(Protection[] endToEnd, Protection? hop)
    {
        var settings = Settings(hop is null ? null : Rule(hop.Value, 9), [.. endToEnd.Select(each => Rule(each))]);
        var network = new TestNetwork(settings, Link(1, 2, 0, 300), Link(2, 3, 30, 300));
        int segments = 0;
        network.Drops = (_, _) => ++segments % 7 == 0;
        for (int number = 0; number < 12; number++)
            network[1].Send(3, number, 3000);
        network.RunUntil(28);
        network[2].Restart();
        network.RunUntil(120);

        Assert.Equal(Enumerable.Range(0, 12), network[3].Delivered.Order());
        Assert.All(network.Nodes, node => Assert.Empty(node.Deletions()));
        Assert.True(network[2].Agent.Counts.ResentBytes > 0);
        byte[] secret = Payload(5, 3000)[..100];
        bool isEncrypted = hop == Protection.Encrypt || endToEnd.Contains(Protection.Encrypt);
        Assert.Equal(!isEncrypted, network.Sent.Any(sent => sent.Bytes.AsSpan().IndexOf(secret) >= 0));
    }

    [Theory]
    [InlineData(SecurityVariant.Aes128, 16)]
    [InlineData(SecurityVariant.Aes256, 32)]
    [InlineData(SecurityVariant.Sha256, 32)]
    [InlineData(SecurityVariant.Sha384, 24)]
    [InlineData(SecurityVariant.Sha512, 16)]
    public void Each_variant_works_with_each_scope_and_with_wrapped_keys(SecurityVariant variant, int keyBytes)
    {
        for (var scope = SecurityScope.None; scope <= SecurityScope.All; scope++)
        {
            foreach (bool wraps in (bool[])[false, true])
            {
                var rule = new SecurityRule(variant.Protection()!.Value, new(Payload(1, keyBytes)))
                {
                    Variant = variant,
                    Scope = scope,
                    WrapsKey = wraps,
                };
                byte[] bundle = Made(1, rule);
                Assert.Equal([1], Receive(Settings(null, rule), bundle).Delivered);
                Assert.InRange(bundle.Length - Made(1).Length, 1, SecuritySource.MaxHopBytes);

                // Only a scope with the primary block notices another source.
                bool isNoticed = Receive(Settings(null, rule), Readdressed(bundle)).Delivered.Count == 0;
                Assert.Equal(scope.HasFlag(SecurityScope.Primary), isNoticed);
            }
        }
    }

    [Theory]
    [InlineData(Protection.Sign, false)]
    [InlineData(Protection.Sign, true)]
    [InlineData(Protection.Encrypt, false)]
    [InlineData(Protection.Encrypt, true)]
    public void A_forgery_is_deleted_with_its_reason_and_neither_shuts_out_nor_holds_up_the_true_bundle(
        Protection protection,
        bool isHop
    )
    {
        var rule = Rule(protection);
        var settings = isHop ? Settings(rule) : Settings(null, rule);
        (byte[] Bundle, StatusReason Reason)[] forgeries =
        [
            (Changed(Made(1, rule)), StatusReason.FailedSecurityOperation),
            (Made(1), StatusReason.MissingSecurityOperation),
            (Made(1, Rule(protection, key: 2)), StatusReason.FailedSecurityOperation),
            (Made(1, rule with { Scope = SecurityScope.None }), StatusReason.FailedSecurityOperation),
            (Doubled(Made(1, rule)), StatusReason.ConflictingSecurityOperation),
            (InAnotherContext(Made(1, rule)), StatusReason.UnknownSecurityOperation),
        ];
        foreach (var (forgery, reason) in forgeries)
        {
            var node = Receive(settings, [.. forgery, .. Made(2, rule), .. Made(1, rule), .. Made(1, rule)]);
            Assert.Equal([2, 1], node.Delivered);
            Assert.Contains("from node 1", Assert.Single(node.Deletions()), StringComparison.Ordinal);
            Assert.Equal(reason, Assert.Single(node.Reports()).Reason);
        }
    }

    [Theory]
    [InlineData(Protection.Sign, Usual, 2)]
    [InlineData(Protection.Sign, Usual | SecurityActions.Verify, 1)]
    [InlineData(Protection.Encrypt, Usual, 2)]
    [InlineData(Protection.Encrypt, Usual | SecurityActions.Verify, 1)]
    public void A_relay_passes_on_the_true_bundle_after_a_changed_one_which_it_stops_if_it_verifies(
        Protection protection,
        SecurityActions actions,
        int forwarded
    )
    {
        var rule = Rule(protection) with { Actions = actions };
        var network = new TestNetwork(Settings(null, rule) with { SendsStatusReports = false }, Link(5, 2, 0, 10));
        byte[] bundle = Made(1, rule);
        network[5].Agent.Processor.Intake.Receive((byte[])[.. Changed(bundle), .. bundle, .. bundle], 1);
        network.RunUntil(10);
        Assert.Equal(forwarded, network[5].Agent.Counts.Forwarded);
        Assert.Equal([1], network[2].Delivered);
    }

    [Fact]
    public void A_bundle_for_an_open_endpoint_does_not_shut_out_a_signed_one_of_the_same_name()
    {
        var rule = Rule(Protection.Sign) with { Destination = EndpointPattern.Parse("ipn:2.1")! };
        byte[] decoy = Arrivals.Numbered(1, Arrivals.Watched with { Destination = new(2, 9) });
        var node = Receive(Settings(null, rule), [.. decoy, .. Made(1, rule)]);
        Assert.Equal([1], node.Delivered);
        Assert.True(node.Agent.TryDeliver(new(2, 9), out _));
    }

    [Fact]
    public void A_block_that_is_not_required_is_still_checked_and_an_older_key_still_opens_it()
    {
        var rule = Rule(Protection.Sign) with { Actions = SecurityActions.Accept, OtherKeys = [Key(2)] };
        byte[] older = Made(2, Rule(Protection.Sign, key: 2));
        var node = Receive(Settings(null, rule), [.. Made(1), .. older, .. Made(3, Rule(Protection.Sign, key: 3))]);
        Assert.Equal([1, 2], node.Delivered);
    }

    [Theory]
    [InlineData(Protection.Sign)]
    [InlineData(Protection.Encrypt)]
    public void A_protected_bundle_is_checked_once_its_fragments_are_together(Protection protection)
    {
        var rule = Rule(protection);
        var network = new TestNetwork(Settings(null, rule));
        var node = network[2];
        byte[] bundle = Made(1, rule);
        node.Agent.Processor.Intake.Receive(Halves(Changed(bundle)), 1);
        node.Agent.Processor.Intake.Receive(Halves(Made(2)), 1);
        network.RunUntil(4);
        Assert.Empty(node.Delivered);
        Assert.Equal(2, node.Agent.Counts.Deleted);

        node.Agent.Processor.Intake.Receive(Halves(bundle), 1);
        network.RunUntil(8, node.Agent.Wake);
        node.Agent.Processor.Intake.Receive(Halves(bundle), 1);
        network.RunUntil(12, node.Agent.Wake);
        Assert.Equal([1], node.Delivered);
        Assert.Equal(node.Agent.AwaitingDelivery, node.Agent.Store.Bundles);
    }

    [Fact]
    public void No_fragment_crosses_a_protected_hop()
    {
        const long OpenNeighbour = 4;
        var open = new Dictionary<long, NeighbourSettings> { [OpenNeighbour] = new() };
        var settings = Settings(Rule(Protection.Encrypt)) with { Neighbours = open };
        var network = new TestNetwork(settings, Link(5, 2, 0, 10, 2000), Link(5, 2, 20, 30, 2000));
        network[5].Agent.Processor.Intake.Receive(Halves(Made(1)), OpenNeighbour);
        network[5].Send(2, 2, 30_000);
        network.RunUntil(40);
        Assert.Empty(network.Sent);
        Assert.Equal(3, network[5].Agent.Store.Bundles);
        Assert.Equal(2, Receive(settings, Halves(Made(1))).Agent.Counts.Deleted);
    }

    [Fact]
    public void A_relay_that_has_accepted_a_hop_gives_the_payload_a_CRC_again()
    {
        var rule = Rule(Protection.Encrypt);
        var bundle = new Bundle().Read(Made(1, rule));
        Assert.Equal(CrcType.None, bundle.Blocks[^1].Crc);
        Assert.Null(new SecurityAcceptor(Settings(rule), each => each.Node, new()).Open(ref bundle, 1, isLocal: false));
        Assert.Equal(Made(1), bundle.Encoded.ToArray());
    }

    [Fact]
    public void No_IV_is_used_twice_in_a_run_or_across_runs()
    {
        var hop = Rule(Protection.Encrypt);
        HashSet<string> ivs = [];
        for (int run = 0; run < 3; run++)
        {
            var source = new SecuritySource(new(1, 0), Settings(hop, Rule(Protection.Sign), hop));
            byte[] signed = Made(1, Rule(Protection.Sign));
            for (int record = 0; record < 20; record++)
            {
                var place = new RecordPlace(record % 2, record / 2 * signed.Length, signed.Length);
                byte[] sent = Edited(signed, buffer => source.ProtectHop(hop, 2, place, buffer, 0));
                Assert.Equal(sent, Edited(signed, buffer => source.ProtectHop(hop, 2, place, buffer, 0)));
                ivs.UnionWith(IvsOf(sent));
                ivs.UnionWith(IvsOf(Edited(signed, buffer => source.ProtectHop(hop, 3, place, buffer, 0))));
                ivs.UnionWith(IvsOf(Edited(Made(1), buffer => source.ProtectEndToEnd(Arrivals.Watched, buffer))));
            }
        }

        // Each of three bundles has a BCB for its payload, and one for its BIB.
        Assert.Equal(3 * 20 * 3 * 2, ivs.Count);
    }

    [Fact]
    public void A_store_that_is_emptied_again_and_again_gives_no_IV_twice()
    {
        var settings = Settings(Rule(Protection.Encrypt)) with { StoreBytes = 1 << 20 };
        var network = new TestNetwork(settings, Link(1, 2, 0, 2000));
        network.RunUntil(1000, () => network[1].Send(2, network.TimeS, 900));
        var ivs = network
            .Sent.Where(sent => sent.IsData)
            .SelectMany(sent => IvsOf(sent.Bytes[sent.Bytes.AsSpan().IndexOf((byte[])[0x9F, 0x89, 7])..]))
            .ToArray();
        Assert.InRange(ivs.Length, 990, 1000);
        Assert.Distinct(ivs);
    }

    [Theory]
    [InlineData("*", "dtn:none", true)]
    [InlineData("ipn:2.*", "ipn:2.7", true)]
    [InlineData("ipn:2.*", "ipn:20.7", false)]
    [InlineData("ipn:2.1", "ipn:2.7", false)]
    [InlineData("ipn:0.2.*", "ipn:2.7", true)]
    [InlineData("dtn://ground/*", "dtn://ground/inbox", true)]
    [InlineData("dtn://ground/*", "dtn://grounds/inbox", false)]
    [InlineData("dtn://ground/in", "dtn://ground/inbox", false)]
    public void A_pattern_names_an_endpoint_a_node_or_all(string pattern, string endpoint, bool matches) =>
        Assert.Equal(matches, EndpointPattern.Parse(pattern)!.Matches(Endpoint.Parse(endpoint)!.Value));

    private static SecurityKey Key(int number) => new(Payload(number, 32));

    private static SecurityRule Rule(Protection protection, int key = 1) => new(protection, Key(key));

    private static AgentSettings Settings(SecurityRule? hop, params SecurityRule[] endToEnd) =>
        new()
        {
            OtherNeighbours = new() { Security = hop },
            Security = endToEnd,
            FillRandom = RandomNumberGenerator.Fill,
            SendsStatusReports = true,
        };

    /// <summary>From node 1 to node 2. At the source a rule adds the same for a hop as from end to end.</summary>
    private static byte[] Made(int number, params SecurityRule[] rules)
    {
        var source = new SecuritySource(new(1, 0), Settings(null, rules));
        byte[] plain = Arrivals.Numbered(number, Arrivals.Watched);
        return Edited(plain, buffer => source.ProtectEndToEnd(Arrivals.Watched, buffer));
    }

    private static TestNode Receive(AgentSettings settings, byte[] block)
    {
        var network = new TestNetwork(settings);
        network[2].Agent.Processor.Intake.Receive(block, 1);
        network.RunUntil(3);
        return network[2];
    }

    private static byte[] Edited(byte[] bundle, Action<ByteBuffer> edit)
    {
        var buffer = new ByteBuffer();
        buffer.Append(bundle);
        edit(buffer);
        return buffer.Span.ToArray();
    }

    private static byte[] Redrafted(byte[] bytes, Action<BundleDraft> edit)
    {
        var bundle = new Bundle().Read(bytes);
        var draft = new BundleDraft();
        draft.Load(bundle.EncodedPrimary, bundle.Blocks);
        edit(draft);
        return Edited([], draft.Write);
    }

    private static byte[] Changed(byte[] bundle) => [.. bundle[..^2], (byte)~bundle[^2], bundle[^1]];

    private static byte[] Doubled(byte[] bundle) =>
        Redrafted(bundle, draft => draft.Insert(draft.Blocks[0] with { Number = 9, Encoded = default }));

    private static byte[] InAnotherContext(byte[] bundle) =>
        Redrafted(bundle, draft => draft.SetData(0, (byte[])[0x81, 1, 9, .. draft.Blocks[0].Data.Span[3..]], false));

    private static byte[] Readdressed(byte[] bundle)
    {
        var other = new Bundle().Read(Arrivals.Numbered(1, Arrivals.Watched with { Source = new(1, 2) }));
        return Redrafted(bundle, draft => draft.Load(other.EncodedPrimary, [.. draft.Blocks]));
    }

    private static byte[] Halves(byte[] bytes)
    {
        var bundle = new Bundle().Read(bytes);
        int half = bundle.Payload.Length / 2;
        var buffer = new ByteBuffer();
        new BundleWriter().Fragment(buffer, bundle, half, half);
        new BundleWriter().Fragment(buffer, bundle, 0, half);
        return buffer.Span.ToArray();
    }

    private static IEnumerable<string> IvsOf(byte[] bundle)
    {
        var read = new SecurityBlock();
        foreach (var block in new Bundle().Read(bundle).Blocks.ToArray())
        {
            if (block.Type != BlockType.Confidentiality)
                continue;
            read.Read(block);
            yield return Convert.ToHexString(read.Parameters.Iv.Span);
        }
    }
}

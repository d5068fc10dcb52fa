using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Security;
using Fsw.BundleAgent.Tests.Forwarding;

namespace Fsw.BundleAgent.Tests.Security;

/// <summary>The keys and the bytes are those of RFC 9173 appendix A, and of RFC 3394 section 4.</summary>
public class Rfc9173Tests
{
    private const string Primary = "88070000820282010282028202018202820201820018281a000f4240";
    private const string Text = "526561647920746f2067656e657261746520612033322d62797465207061796c6f6164";
    private const string PayloadHead = "85010100005823";
    private const string Age = "85070200004319012c";
    private const string Ciphertext = "3a09c1e63fe23a7f66a59c7303837241e070b02619fc59c5214a22f08cd70795e73e9a";

    private static readonly string[] Finals =
    [
        "850b0200005856810101018202820201828201078203008181820158403bdc69b3a34a2b5d3a8554368bd1e808f606219d2a10a846"
            + "eae3886ae4ecc83c4ee550fdfb1cc636b904e2f1a73e303dcd4b6ccece003e95e8164dcc89a156e1"
            + PayloadHead
            + Text,
        "850c02010058508101020182028202018482014c5477656c76653132313231328202018203581869c411276fecddc4780df42c8a2a"
            + "f89296fabf34d7fae7008204008181820150efa4b5ac0108e3816c5606479801bc04"
            + PayloadHead
            + Ciphertext,
        "850b030000585c8200020101820282030082820105820300828182015820cac6ce8e4c5dae57988b757e49a6dd1431dc04763541b2"
            + "845098265bc817241b81820158203ed614c0d97f49b3633627779aa18a338d212bf3c92b97759d9739cd50725596"
            + "850c04010058348101020182028202018382014c5477656c76653132313231328202018204008181820150efa4b5ac0108e3816c"
            + "5606479801bc04"
            + Age
            + PayloadHead
            + Ciphertext,
        "850b0300005846438ed6208eb1c1ffb94d952175167df0902902064a2983910c4fb2340790bf420a7d1921d5bf7c4721e02ab87a93"
            + "ab1e0b75cf62e4948727c8b5dae46ed2af05439b88029191"
            + "850c0201005849820301020182028202018382014c5477656c76653132313231328202038204078281820150220ffc45c8a90199"
            + "9ecc60991dd78b2981820150d2c51cb2481792dae8b21d848cede99b"
            + PayloadHead
            + "90eab6457593379298a8724e16e61f837488e127212b59ac91f8a86287b7d07630a122",
    ];

    private static readonly SecurityKey HmacKey = SecurityKey.Parse("1a2b1a2b1a2b1a2b1a2b1a2b1a2b1a2b");
    private static readonly SecurityKey WrappingKey = new("abcdefghijklmnop"u8.ToArray());
    private static readonly SecurityKey ShortKey = new("qwertyuiopasdfgh"u8.ToArray());
    private static readonly SecurityKey LongKey = new("qwertyuiopasdfghqwertyuiopasdfgh"u8.ToArray());
    private static readonly byte[] Iv = "Twelve121212"u8.ToArray();

    public static TheoryData<int> Examples => [1, 2, 3, 4];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_example_is_made_byte_for_byte(int example)
    {
        Block payload = new(BlockType.Payload, 1, 0, 0, Convert.FromHexString(Text), default);
        Block age = new(BlockType.Age, 2, 0, 0, Convert.FromHexString("19012c"), default);
        var draft = new BundleDraft();
        draft.Load(Convert.FromHexString(Primary), example == 3 ? [age, payload] : [payload]);
        var contexts = new SecurityContexts(draft);
        var source = new Endpoint(2, 1);
        var aes128 = new SecurityParameters(SecurityVariant.Aes128, SecurityScope.None, Iv);
        switch (example)
        {
            case 1:
                contexts.Add(Bib(2), [1], source, new(SecurityVariant.Sha512, SecurityScope.None), HmacKey);
                break;
            case 2:
                var wrapping = aes128 with { WrappedKey = KeyWrap.Wrap(WrappingKey, ShortKey) };
                contexts.Add(Bcb(2), [1], source, wrapping, ShortKey);
                break;
            case 3:
                contexts.Add(Bib(3), [0, 2], new(3, 0), new(SecurityVariant.Sha256, SecurityScope.None), HmacKey);
                contexts.Add(Bcb(4), [1], source, aes128, ShortKey);
                break;
            default:
                contexts.Add(Bib(3), [1], source, new(SecurityVariant.Sha384, SecurityScope.All), HmacKey);
                contexts.Add(Bcb(2), [3, 1], source, new(SecurityVariant.Aes256, SecurityScope.All, Iv), LongKey);
                break;
        }

        Assert.Equal(Final(example), Written(draft));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Accepting_each_example_leaves_its_original_byte_for_byte(int example)
    {
        var bundle = new Bundle().Read(Final(example));
        var draft = new BundleDraft();
        draft.Load(bundle.EncodedPrimary, bundle.Blocks);
        var operations = new SecurityOperations(draft);
        foreach (var rule in Rules(example))
            Assert.Null(operations.Accept(draft.IndexOf(rule.BlockType), rule, CrcType.None));

        string age = example == 3 ? Age : "";
        Assert.Equal(Convert.FromHexString($"9f{Primary}{age}{PayloadHead}{Text}ff"), Written(draft));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_agent_delivers_each_example_and_no_copy_whose_payload_is_changed(int example)
    {
        var network = new TestNetwork(new() { Security = Rules(example) });
        byte[] changed = Final(example);
        changed[^2] ^= 1;
        var node = network[1];
        node.Agent.Processor.Intake.Receive(changed, 2);
        node.Agent.Processor.Intake.Receive(Final(example), 2);
        network.RunUntil(2);

        Assert.True(node.Agent.TryDeliver(new(1, 2), out var delivery));
        Assert.Equal(Convert.FromHexString(Text), delivery.Payload.ToArray());
        Assert.False(node.Agent.TryDeliver(new(1, 2), out _));
        Assert.Contains("changed on the way", Assert.Single(node.Deletions()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_tag_may_end_the_ciphertext_and_parameters_may_be_left_to_their_defaults()
    {
        // Example 4's BCB for the payload alone, with only its IV and with no result.
        const string Bcb = "850c020100581b8101020182028202018182014c5477656c76653132313231328180";
        const string Sealed = "90eab6457593379298a8724e16e61f837488e127212b59ac91f8a86287b7d07630a122";
        const string Tag = "d2c51cb2481792dae8b21d848cede99b";
        var network = new TestNetwork(new() { Security = [Checking(Protection.Encrypt, LongKey)] });
        network[1]
            .Agent.Processor.Intake.Receive(Convert.FromHexString($"9f{Primary}{Bcb}85010100005833{Sealed}{Tag}ff"), 2);
        network.RunUntil(2);
        Assert.True(network[1].Agent.TryDeliver(new(1, 2), out var delivery));
        Assert.Equal(Convert.FromHexString(Text), delivery.Payload.ToArray());
    }

    [Theory]
    [InlineData(16, 16, "1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5")]
    [InlineData(24, 16, "96778b25ae6ca435f92b5b97c050aed2468ab8a17ad84e5d")]
    [InlineData(32, 32, "28c9f404c4b810f4cbccb35cfb87f8263f5786e2d80ed326cbc7f0e71a99f43bfb988b9b7a02dd21")]
    public void Keys_are_wrapped_as_in_RFC_3394(int wrappingBytes, int keyBytes, string expected)
    {
        var wrapping = new SecurityKey([.. Enumerable.Range(0, wrappingBytes).Select(each => (byte)each)]);
        byte[] key = Convert.FromHexString("00112233445566778899aabbccddeeff000102030405060708090a0b0c0d0e0f");
        byte[] wrapped = KeyWrap.Wrap(wrapping, new(key[..keyBytes]));
        Assert.Equal(expected, Convert.ToHexStringLower(wrapped));
        Assert.Equal(key[..keyBytes], KeyWrap.Unwrap(wrapping, wrapped)!.Secret.ToArray());
        wrapped[^1] ^= 1;
        Assert.Null(KeyWrap.Unwrap(wrapping, wrapped));
    }

    [Fact]
    public void Damaged_security_blocks_are_refused_and_never_give_another_payload()
    {
        var sign = Checking(Protection.Sign, HmacKey) with { Actions = SecurityActions.Accept };
        var encrypt = Checking(Protection.Encrypt, ShortKey) with { OtherKeys = [WrappingKey, LongKey] };
        var acceptor = new SecurityAcceptor(new() { Security = [sign, encrypt] }, each => each.Node, new());
        void Open(byte[] bytes)
        {
            var bundle = new Bundle().Read(bytes);
            if (acceptor.Open(ref bundle, neighbour: 2, isLocal: true) is null)
                Assert.Equal(Text, Convert.ToHexStringLower(bundle.Payload.Span));
        }

        Support.Mutations.Survive([Final(1), Final(2), Final(3), Final(4)], Open);
    }

    private static byte[] Final(int example) => Convert.FromHexString($"9f{Primary}{Finals[example - 1]}ff");

    private static Block Bib(ulong number) => new(BlockType.Integrity, number, 0, 0, default, default);

    private static Block Bcb(ulong number) =>
        new(BlockType.Confidentiality, number, BlockControls.InEveryFragment, 0, default, default);

    private static SecurityRule Checking(Protection protection, SecurityKey key) =>
        new(protection, key) { Actions = SecurityActions.Accept | SecurityActions.Require, Scope = SecurityScope.None };

    private static SecurityRule[] Rules(int example)
    {
        var sign = Checking(Protection.Sign, HmacKey);
        return example switch
        {
            1 => [sign],
            2 => [Checking(Protection.Encrypt, WrappingKey)],
            3 => [Checking(Protection.Encrypt, ShortKey), sign with { Actions = SecurityActions.Accept }],
            _ => [Checking(Protection.Encrypt, LongKey), sign],
        };
    }

    private static byte[] Written(BundleDraft draft)
    {
        var buffer = new ByteBuffer();
        draft.Write(buffer);
        return buffer.Span.ToArray();
    }
}

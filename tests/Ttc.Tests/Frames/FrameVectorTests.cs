using Fsw.Support;
using Fsw.Ttc.Frames;

namespace Fsw.Ttc.Tests.Frames;

/// <summary>Our frames against bytes that nasa/CryptoLib and OpenSSL 3.0 made from the same inputs.</summary>
public class FrameVectorTests
{
    private const string Ping = "1801c00000062f11010000161d";
    private const string Pong = "0801c00000082011020000000086d7";

    private static readonly FrameSettings Settings = new() { SpacecraftId = 171, TcChannel = 2 };

    [Theory]
    [InlineData(SecurityService.Gcm, false, "0dd77ffc44f21f0f0f2e512ff1a4ac3870f186706c3b725067e5ef4c2b1f74")]
    [InlineData(SecurityService.Gcm, true, "0dd77ffc44f21f0f0f2e512ff17b73d3da390c3b2f488ed8c6aa162dbb26a2")]
    [InlineData(SecurityService.Hmac, false, Ping + "d6e7c8a1115d05678f4ac9161f9c7d59d263")]
    [InlineData(SecurityService.Hmac, true, Ping + "86fb479b90b5f8c82de2b41cd68ed35ebd23")]
    public void A_TC_frame_from_CryptoLib_is_read(SecurityService service, bool hasSegmentHeader, string rest)
    {
        string header = hasSegmentHeader ? "20ab083200c0" : "20ab083100";
        byte[] frame = Convert.FromHexString(header + "0005" + "000000000000000000000001" + rest);
        var receiver = new TcReceiver(Settings with { HasSegmentHeader = hasSegmentHeader }, _ => Key(service));

        var reception = receiver.Receive(frame);

        Assert.Equal([Ping], reception.Packets.Select(Convert.ToHexStringLower));
        Assert.Equal((5, 1UL, true), (reception.Origin!.Spi, reception.Origin.Counter, reception.Origin.IsStock));
        Assert.Equal(frame, TcFrame.Decode(frame).Encode());
    }

    // The MAC depends on all of the data, and the CRC on all of the frame.
    [Theory]
    [InlineData(SecurityService.Gcm, "982799a8", "0a78cb88b560977f0cc894fbbc5f243401080000484f")]
    [InlineData(SecurityService.Hmac, "0801c000", "deee1aa68cd373923840a52fb02b0a3c01080000d8b7")]
    public void A_TM_frame_is_the_one_that_CryptoLib_makes(SecurityService service, string start, string end)
    {
        var zone = Assert.Single(PacketZone.Pack([Convert.FromHexString(Pong)], zoneBytes: 214));
        var iv = Iv.Read(Convert.FromHexString("800000000000000001000000"));
        byte[] secured = Sdls.Apply(Key(service), iv, TmFrame.MaskedHeader(0), zone.Data);

        byte[] frame = new TmFrame(171, 0, 0, 0, zone.FirstHeader, secured, new Farm(channel: 2).Clcw).Encode();

        Assert.StartsWith("0ab1000018000005800000000000000001000000" + start, Convert.ToHexStringLower(frame));
        Assert.EndsWith(end, Convert.ToHexStringLower(frame));
    }

    [Fact]
    public void A_GMAC_is_the_one_that_OpenSSL_makes()
    {
        var key = Key(SecurityService.Gmac);
        byte[] secured = Sdls.Apply(key, Iv.Up(0, 1), TcFrame.MaskedHeader(2), Convert.FromHexString(Ping));

        Assert.EndsWith(Ping + "60ee3ac45864a6173217b898c3a27980", Convert.ToHexStringLower(secured));
    }

    [Fact]
    public void A_key_is_wrapped_as_OpenSSL_wraps_it_and_only_the_same_key_unwraps_it()
    {
        var key = Key(SecurityService.Gcm);
        var next = new SecurityAssociation(6, key.Service, Convert.FromHexString(new string('7', 64)));

        byte[] wrapped = key.Wrap(next);

        Assert.Equal(
            "892e5c113c0a6c4f2313885fe166b802af53c2a0d8a91e863beefd35d4a646e409514b3f51027f6f",
            Convert.ToHexStringLower(wrapped)
        );
        Assert.Equal(next.Key, key.Unwrap(6, key.Service, wrapped).Key);
        Refusal.Says(() => next.Unwrap(7, key.Service, wrapped), "not wrapped with key 6");
    }

    private static SecurityAssociation Key(SecurityService service) =>
        new(5, service, [.. Enumerable.Range(0, 32).Select(value => (byte)value)]);
}

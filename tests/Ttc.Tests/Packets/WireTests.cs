using Fsw.Astro;
using Fsw.Support;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Ttc.Tests.Packets;

// The vectors are those that the spacepackets project publishes in its examples.
public class WireTests
{
    private const string Metadata =
        "24002b0001000207430000000c112f746d702f7372632d66696c652e747874122f746d702f646573742d66696c652e747874";
    private const string FileData = "340010000100020000000048656c6c6f20576f726c6421";
    private const string EndOfFile = "24000a0001000204001c291ca30000000c";

    [Fact]
    public void A_bare_space_packet_decodes_and_encodes_again()
    {
        var packet = Again("1002c005000301020304", bytes => SpacePacket.Decode(bytes), packet => packet.Encode());
        Assert.Equal(
            (true, false, 2, 5),
            (packet.IsCommand, packet.HasSecondaryHeader, packet.Apid, packet.SequenceCount)
        );
        Assert.Equal([1, 2, 3, 4], packet.Data);
    }

    [Fact]
    public void A_ping_and_its_answer_decode_and_encode_again()
    {
        var ping = Again("1801c00000062f11010000161d", bytes => Telecommand.Decode(bytes), packet => packet.Encode());
        var pong = Again(
            "0801c00000082011020000000086d7",
            bytes => Telemetry.Decode(bytes, hasTime: false),
            packet => packet.Encode()
        );
        Assert.Same(Commands.Ping, Message.Decode(Commands.All, ping.Service, ping.Subtype, ping.Arguments).Type);
        Assert.Same(Reports.Pong, Message.Decode(Reports.All, pong.Service, pong.Subtype, pong.Data).Type);
    }

    [Fact]
    public void A_transfer_s_three_PDUs_decode_and_encode_again()
    {
        Pdu[] pdus =
        [
            .. new[] { Metadata, FileData, EndOfFile }.Select(hex =>
                Again(hex, bytes => PduCodec.Decode(bytes), PduCodec.Encode)
            ),
        ];
        Assert.Equal((12u, "/tmp/src-file.txt"), (((MetadataPdu)pdus[0]).FileBytes, ((MetadataPdu)pdus[0]).SourceName));
        Assert.Equal("Hello World!"u8, ((FileDataPdu)pdus[1]).Data);
        Assert.Equal((0x1c291ca3u, 12u), (((EndOfFilePdu)pdus[2]).Checksum, ((EndOfFilePdu)pdus[2]).FileBytes));
    }

    [Fact]
    public void Every_message_in_the_dictionary_survives_the_wire_and_has_a_code_of_its_own()
    {
        MessageType[] downlinked = [.. Reports.All, .. Events.All];
        var time = Instant.FromUnixSeconds(1_800_000_000).PlusSeconds(0.5);
        Assert.All(downlinked, type =>
        {
            var (at, back) = GroundStation.Decode(new Ttc.Board.TelemetrySource().Packet(Sample(type), time));
            Assert.Equal((time, type, $"{Sample(type)}"), (at, back.Type, $"{back}"));
            Assert.DoesNotContain("{", $"{back}", StringComparison.Ordinal);
        });
        Assert.All(Commands.All, type =>
            Assert.Same(type, Message.Decode(Commands.All, type.Service, type.Subtype, Sample(type).Encode()).Type)
        );
        Assert.Distinct(Events.All.Select(type => type.Id));
    }

    [Fact]
    public void No_damage_crashes_a_decoder()
    {
        Mutations.Survive(
            [
                .. new[] { Metadata, FileData, EndOfFile }.Select(Convert.FromHexString),
                PduCodec.Encode(new NakPdu(Transaction.Up(1), 0, 99, [(0, 0), (5, 9)])),
            ],
            bytes =>
            {
                var pdu = PduCodec.Decode(bytes);
                var receiver = new FileReceiver(pdu.Transaction, 1 << 20);
                receiver.Receive(pdu);
                receiver.Answers(pdu);
                new FileSender(pdu.Transaction, "x", new byte[5000], 0).Receive(pdu, 0);
            }
        );
        Mutations.Survive(
            [
                .. Reports
                    .All.Concat(Events.All)
                    .Select(type => new Ttc.Board.TelemetrySource().Packet(Sample(type), default)),
            ],
            bytes => _ = $"{GroundStation.Decode(bytes.Length > 2 ? PusFrame.WithCrc(bytes) : bytes)}"
        );
        Mutations.Survive(
            [
                .. Commands.All.Select(type =>
                    new Telecommand(1, 0, type.Service, type.Subtype, Sample(type).Encode()).Encode()
                ),
            ],
            bytes =>
            {
                var command = Telecommand.Decode(bytes.Length > 2 ? PusFrame.WithCrc(bytes) : bytes);
                Message.Decode(Commands.All, command.Service, command.Subtype, command.Arguments);
            }
        );
    }

    private static Message Sample(MessageType type) =>
        type.With([
            .. type.Fields.Select(field =>
                field.Kind switch
                {
                    FieldKind.Time => Instant.FromUnixSeconds(1_800_000_000),
                    FieldKind.Text => "größer",
                    FieldKind.Binary => new byte[field.Bytes],
                    FieldKind.Number => 2.5,
                    FieldKind.Choice => field.Labels.Count - 1,
                    _ => (object)200,
                }
            ),
        ]);

    private static T Again<T>(string hex, Func<byte[], T> decode, Func<T, byte[]> encode)
    {
        var decoded = decode(Convert.FromHexString(hex));
        Assert.Equal(hex, Convert.ToHexStringLower(encode(decoded)));
        return decoded;
    }
}

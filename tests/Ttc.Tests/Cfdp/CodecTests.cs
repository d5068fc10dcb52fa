using Fsw.Support;
using Fsw.Ttc.Cfdp;

namespace Fsw.Ttc.Tests.Cfdp;

// The vectors were packed by spacepackets 0.31.0, from entity 0x0102 to 0x0304, as transaction 5.
// That version writes a Keep Alive's progress little-endian, so that vector is ours, in the order of its later commits.
public class CodecTests
{
    private const string Metadata = "23001f1001020503040740000000000000000a016101620003100178040174050101020268693545";
    private const string HugeMetadata = "2300101001020503040740000000010000000a01610162c091";
    private const string Segment = "330011180102050304c2aabb0000000000000006646174612b2f";
    private const string Cancel = "23001410010205030404f001020304000000000000000906020102498c";
    private const string Finished = "2b00081001020503040545060203047e11";
    private const string Ack = "2300051001020503040651029136";
    private const string Nak =
        "2b0033100102050304080000000000000000000000000000000a0000000000000000000000000000"
        + "0000000000000000000300000000000000076a24";
    private const string Prompt = "2300041001020503040980dbae";
    private const string KeepAlive = "2b000b1001020503040c000000000000004df09b";

    private static readonly Transaction Id = new(0x0102, 5, 0x0304, EntityBytes: 2, NumberBytes: 1);

    public static TheoryData<string> Vectors => [.. All];

    private static string[] All => [Metadata, Cancel, Finished, Ack, Nak, Prompt, KeepAlive];

    [Theory]
    [MemberData(nameof(Vectors))]
    public void Another_implementation_s_PDU_with_a_CRC_and_large_sizes_encodes_again(string hex)
    {
        var pdu = Decode<Pdu>(hex);
        Assert.Equal((Id, true, true), (pdu.Transaction, pdu.HasCrc, pdu.IsLargeFile));
        Assert.Equal(hex, Convert.ToHexStringLower(PduCodec.Encode(pdu)));
    }

    [Fact]
    public void Its_fields_are_read_as_they_were_meant()
    {
        Assert.Equal(
            [TlvType.FilestoreRequest, TlvType.FaultHandlerOverride, TlvType.FlowLabel, TlvType.MessageToUser],
            Decode<MetadataPdu>(Metadata).Options.Select(option => option.Type)
        );
        var cancel = Decode<EndOfFilePdu>(Cancel);
        Assert.Equal(
            (Condition.CancelRequested, 9u, 0x0102ul),
            (cancel.Condition, cancel.FileBytes, cancel.FaultLocation)
        );
        var finished = Decode<FinishedPdu>(Finished);
        Assert.Equal(
            (false, FileStatus.Rejected, 0x0304ul),
            (finished.IsComplete, finished.FileStatus, finished.FaultLocation)
        );
        Assert.Equal(TransactionStatus.Terminated, Decode<AckPdu>(Ack).Status);
        Assert.Equal([(0, 0), (3, 7)], Decode<NakPdu>(Nak).Missing);
        Assert.True(Decode<PromptPdu>(Prompt).WantsKeepAlive);
        Assert.Equal(77u, Decode<KeepAlivePdu>(KeepAlive).Progress);
    }

    [Fact]
    public void Segment_metadata_is_skipped()
    {
        var data = Decode<FileDataPdu>(Segment);
        Assert.Equal(6u, data.Offset);
        Assert.Equal("data"u8, data.Data);
    }

    [Fact]
    public void A_size_of_4_GiB_or_more_is_refused_and_not_cut_down()
    {
        var receiver = new FileReceiver(Id, 1 << 20);
        receiver.Receive(Decode<MetadataPdu>(HugeMetadata));
        Assert.Equal(Condition.FilestoreRejection, receiver.Outcome);
    }

    [Fact]
    public void A_PDU_whose_CRC_is_wrong_is_refused()
    {
        byte[] bytes = Convert.FromHexString(Segment);
        bytes[^3] ^= 1;
        Refusal.Says(() => PduCodec.Decode(bytes), "CRC is wrong");
    }

    [Fact]
    public void Ids_of_every_width_survive_the_wire()
    {
        foreach (int entityBytes in Enumerable.Range(1, 8))
        {
            ulong id = ulong.MaxValue >> (64 - (8 * entityBytes));
            ulong number = ulong.MaxValue >> (8 * (entityBytes - 1));
            var prompt = new PromptPdu(new(id, number, id - 1, entityBytes, 9 - entityBytes), WantsKeepAlive: false);
            Assert.Equal(prompt, PduCodec.Decode(PduCodec.Encode(prompt)));
        }
    }

    [Theory]
    [InlineData(ChecksumType.Modular, 0x31323334u + 0x35363738u + 0x39000000u)]
    [InlineData(ChecksumType.Crc32C, 0xE3069283)]
    [InlineData(ChecksumType.Crc32, 0xCBF43926)]
    [InlineData(ChecksumType.Null, 0u)]
    public void Each_checksum_gives_its_check_value(ChecksumType type, uint expected) =>
        Assert.Equal(expected, FileChecksums.Of("123456789"u8, type));

    [Fact]
    public void No_damage_to_any_PDU_crashes_a_transaction_that_is_under_way()
    {
        byte[] Plain(string hex) => PduCodec.Encode(Decode<Pdu>(hex) with { HasCrc = false });
        var end = new EndOfFilePdu(Id, Condition.NoError, 0, 10);
        Pdu[] earlier = [Decode<Pdu>(Segment), end, Decode<Pdu>(Metadata)];
        int round = 0;
        Mutations.Survive([.. All.Append(Segment).Select(Plain), PduCodec.Encode(end)], bytes =>
        {
            var pdu = PduCodec.Decode(bytes);
            var inbound = new InboundTransaction(Id, 1 << 16, CfdpSettings.Default);
            round++;
            foreach (var next in earlier.Take(round % 4).Append(pdu).Concat(earlier))
            {
                _ = inbound.IsSupersededBy(next);
                var answers = inbound.Receive(next, 0, out _).Concat(inbound.Tick(round));
                Assert.All(answers, answer => Assert.True(PduCodec.Decode(PduCodec.Encode(answer)).IsTowardSender));
            }
        });
    }

    private static T Decode<T>(string hex)
        where T : Pdu => (T)PduCodec.Decode(Convert.FromHexString(hex));
}

using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Support;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using static Fsw.Daemon.Tests.Cfdp.PduStation;

namespace Fsw.Daemon.Tests.Cfdp;

/// <summary>What a sender that keeps to the standard can count on.</summary>
public class StandardSenderTests
{
    private static readonly Transaction Id = Transaction.Up(0);
    private static readonly byte[] File = PlanFile(seed: 1);
    private static readonly FinishedPdu Finished = new(Id, Condition.NoError);

    private readonly Board _board = new();
    private readonly PduStation _station;
    private readonly Pdu[] _pdus = Pdus(Id, File);

    public StandardSenderTests() => _station = new(_board);

    /// <summary>A sender repeats no EOF once it has the ACK, so the receiver must speak first.</summary>
    [Fact]
    public void Finished_comes_when_the_lost_PDU_does_and_timers_repeat_the_NAK_and_Finished()
    {
        _station.Send(_pdus.Except([_pdus[2]]));
        var nak = Assert.IsType<NakPdu>(_station.Wait(2).FirstOrDefault());
        Assert.Equal([(32, 64)], nak.Missing);

        Assert.Equal(Finished, _station.Send(_pdus[2])[^1]);
        Assert.Contains(Finished, _station.Wait(2));
        _station.Send(new AckPdu(Id, Directive.Finished, Condition.NoError));
        Assert.Empty(_station.Wait(100));
        _station.AssertLoads(Id, File);
    }

    /// <summary>Every receiver must take the modular and the null checksum.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public void The_required_checksums_are_taken_and_the_hash_still_guards_the_file(byte type)
    {
        uint sum = 0;
        for (int at = 0; at < File.Length; at++)
            sum += (uint)File[at] << (24 - (8 * (at % 4)));
        _pdus[0] = (MetadataPdu)_pdus[0] with { ChecksumType = type };
        _pdus[^1] = (EndOfFilePdu)_pdus[^1] with { Checksum = type == 0 ? sum : 0 };

        Assert.Equal(Finished, _station.Send(_pdus)[^1]);
        Refusal.Says(() => _board.Run(Commands.LoadPlan.With(Id.Number, new byte[32])), "not the one");
        _station.AssertLoads(Id, File);
    }

    /// <summary>A PDU's CRC is checked, and is no reason to drop a good PDU.</summary>
    [Fact]
    public void PDUs_with_a_CRC_are_used_and_answered_with_one()
    {
        var pdus = _pdus.Select(pdu => WithCrc(PduCodec.Encode(pdu))).ToList();
        byte[] damaged = [.. pdus[1]];
        damaged[^3] ^= 1;

        var answers = _station.SendBytes([damaged, .. pdus]);

        var ack = new AckPdu(Id, Directive.EndOfFile, Condition.NoError);
        Assert.Equal([WithCrc(PduCodec.Encode(ack)), WithCrc(PduCodec.Encode(Finished))], answers);
        Assert.Equal(1ul, _board.Status(Reports.Uplink)[0].Whole("malformed"));
        _station.AssertLoads(Id, File);
    }

    /// <summary>A Prompt is answered, and does not count as malformed.</summary>
    [Theory]
    [InlineData("00", "28001103010000000002" + "08" + "0000000000000060" + "0000002000000040")]
    [InlineData("80", "28000503010000000002" + "0c" + "00000060")]
    public void A_Prompt_draws_a_NAK_or_a_Keep_Alive(string wanted, string expected)
    {
        _station.Send(_pdus[0], _pdus[1], _pdus[3]);
        var answers = _station.SendBytes(Convert.FromHexString("20000203010000000002" + "09" + wanted));
        Assert.Equal([expected], answers.Select(Convert.ToHexStringLower));
    }

    /// <summary>Class 1 has no ACK and no NAK.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Class_1_gets_only_a_Finished_and_only_if_it_asks_for_closure(bool requestsClosure)
    {
        _pdus[0] = (MetadataPdu)_pdus[0] with { RequestsClosure = requestsClosure };
        var answers = _station.Send(_pdus.Select(pdu => pdu with { IsAcknowledgedMode = false }));
        answers.AddRange(_station.Wait(100));
        Assert.Equal(requestsClosure ? [Finished with { IsAcknowledgedMode = false }] : [], answers);
        _board.Restart();
        _station.AssertLoads(Id, File);
    }

    /// <summary>A file for another entity, or from one, is not taken, and the operator hears why.</summary>
    [Theory]
    [InlineData(1, 77)]
    [InlineData(77, 2)]
    [InlineData(2, 1)]
    public void A_file_with_other_entity_ids_is_turned_away_with_one_event(ulong source, ulong destination)
    {
        _board.Node.TakeEvents();
        Assert.Empty(_station.Send(Pdus(new(source, 0, destination), File)));
        string expected = $"is from entity {source} to {destination}, expected from 1 to 2";
        Assert.Contains(expected, $"{Assert.Single(_board.Node.TakeEvents())}", StringComparison.Ordinal);
        Refusal.Says(() => _board.Run(Commands.LoadPlan.With(0, SHA256.HashData(File))), "has not arrived");
    }

    /// <summary>Two files whose PDUs take turns do not throw each other away.</summary>
    [Fact]
    public void Two_uplinks_at_once_both_finish_and_both_can_be_loaded()
    {
        var otherId = Transaction.Up(1);
        byte[] otherFile = PlanFile(seed: 2);
        var other = new PduStation(_board);
        var otherPdus = Pdus(otherId, otherFile);
        List<Pdu> answers = [];
        for (int at = 0; at < Math.Max(_pdus.Length, otherPdus.Length); at++)
        {
            answers.AddRange(_station.Send(_pdus.Skip(at).Take(1)));
            answers.AddRange(other.Send(otherPdus.Skip(at).Take(1)));
        }

        Assert.Contains(Finished, answers);
        Assert.Contains(new FinishedPdu(otherId, Condition.NoError), answers);
        _board.Restart();
        _station.AssertLoads(Id, File);
        other.AssertLoads(otherId, otherFile);
    }

    private static byte[] WithCrc(byte[] plain)
    {
        byte[] pdu = [.. plain, 0, 0];
        pdu[0] |= 0x02;
        pdu[2] += 2;
        BinaryPrimitives.WriteUInt16BigEndian(pdu.AsSpan(^2..), Checksums.Crc16(pdu.AsSpan(..^2)));
        return pdu;
    }
}

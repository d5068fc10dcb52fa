using System.Security.Cryptography;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Tests.Board;

public class CommandGateTests
{
    private static readonly Telecommand Ping = new(Apids.Pus, 0, 17, 1, []);
    private readonly LinkKey _key = LinkKey.Generate();

    [Fact]
    public void The_code_is_the_HMAC_of_all_before_it()
    {
        byte[] packet = _key.Sign(Ping, 0x0102030405060708);
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], packet[11..19]);
        Assert.Equal(
            HMACSHA256.HashData(Convert.FromHexString(_key.ToText().Trim()), packet.AsSpan(..19)),
            packet[19..^2]
        );
    }

    [Fact]
    public void No_bit_of_a_signed_command_can_be_changed()
    {
        var gate = new CommandGate(_key, 0);
        byte[] packet = _key.Sign(Ping, 5);
        Assert.All(Enumerable.Range(0, 8 * (packet.Length - 2)), bit =>
        {
            byte[] changed = [.. packet];
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Null(gate.Admit(PusFrame.WithCrc(changed), 0));
        });
        Assert.IsType<CommandArrival>(gate.Admit(packet, 0));
    }

    [Fact]
    public void Commands_beyond_the_rate_limit_are_rejected_until_time_has_passed()
    {
        var gate = new CommandGate(_key, 0);
        Assert.Equal(
            CommandGate.CommandBurst,
            Enumerable.Range(1, 300).Count(counter => gate.Admit(_key.Sign(Ping, (ulong)counter), 0) is CommandArrival)
        );
        Assert.Equal(100ul, gate.Counts.Whole("too_fast"));
        Assert.IsType<CommandArrival>(gate.Admit(_key.Sign(Ping, 301), 0.1));
    }

    [Fact]
    public void An_unknown_command_is_rejected_by_name()
    {
        byte[] packet = _key.Sign(Ping with { Service = 99 }, 1);
        var arrival = new CommandGate(_key, 0).Admit(packet, 0);
        var report = Assert.IsType<RejectedArrival>(arrival).Report;
        Assert.Equal(
            (Reports.Rejected, "service 99, subtype 1 is not in the dictionary"),
            (report.Type, report.Show("cause"))
        );
    }
}

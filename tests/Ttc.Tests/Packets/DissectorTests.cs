using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Tests.Packets;

/// <summary>Wireshark's dissectors, as a reader that shares no code with ours.</summary>
public class DissectorTests
{
    [FactNeeding("tshark", "text2pcap")]
    public void Tshark_reads_our_packet_headers()
    {
        byte[] command = LinkKey.Generate().Sign(new Telecommand(Apids.Pus, 77, 17, 1, []), 1);
        byte[] report = new TelemetrySource().Packet(Reports.Accepted.With(1), SamplePlans.Epoch);
        Assert.Equal(
            [$"1,100,77,{command.Length - 7}", $"0,100,0,{report.Length - 7}"],
            Dissect("ccsds", [command, report], "ccsds.type", "ccsds.apid", "ccsds.seqnum", "ccsds.length")
        );
    }

    [FactNeeding("tshark", "text2pcap")]
    public void Tshark_reads_every_kind_of_our_CFDP()
    {
        var transaction = Transaction.Up(0xA1B2C3D4);
        Pdu[] pdus =
        [
            new MetadataPdu(transaction, 3, "plan", "plan"),
            new FileDataPdu(transaction, 1024, [1, 2, 3]),
            new EndOfFilePdu(transaction, Condition.NoError, 5, 3),
            new AckPdu(transaction, Directive.EndOfFile, Condition.NoError),
            new NakPdu(transaction, 0, 3, [(0, 3)]),
            new FinishedPdu(transaction, Condition.ChecksumFailure),
        ];
        string[] rows = Dissect(
            "cfdp",
            [.. pdus.Select(PduCodec.Encode)],
            "cfdp.transeqnum",
            "cfdp.direction",
            "cfdp.fdtype",
            "cfdp.file_size",
            "cfdp.offset",
            "cfdp.condition_code",
            "_ws.malformed"
        );
        Assert.Equal(
            ["0,7,3,,,", "0,,,1024,,", "0,4,3,,0,", "1,6,,,0,", "1,8,,,,", "1,5,,,5,"],
            rows.Select(row => row.Replace($"{0xA1B2C3D4},", ""))
        );
    }

    private static string[] Dissect(string protocol, byte[][] datagrams, params string[] fields)
    {
        using var folder = new ScratchFolder();
        string dump = folder.Write(
            "dump.txt",
            string.Concat(datagrams.Select(bytes => $"000000 {BitConverter.ToString(bytes).Replace('-', ' ')}\n"))
        );
        Assert.Equal(0, ChildProcess.Run("text2pcap", "-u", "10025,10025", dump, folder.PathOf("dump.pcap")).ExitCode);
        return ChildProcess
            .Run([
                "tshark",
                "-n",
                "-r",
                folder.PathOf("dump.pcap"),
                "-d",
                $"udp.port==10025,{protocol}",
                "-T",
                "fields",
                "-E",
                "separator=,",
                .. fields.SelectMany(field => new[] { "-e", field }),
            ])
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}

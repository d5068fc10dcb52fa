using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Cfdp;
using Fsw.UserInput;

namespace Fsw.Daemon.Tests.Cfdp;

public class CfdpConfigTests
{
    [Fact]
    public void Each_key_sets_its_own_value()
    {
        Assert.Equal(CfdpSettings.Default, Read(""));
        var expected = new CfdpSettings
        {
            GroundEntity = 11,
            BoardEntity = 12,
            LightTimeS = 1200,
            AckTimerS = 13,
            AckLimit = 14,
            NakTimerS = 15,
            NakLimit = 16,
            CheckTimerS = 17,
            CheckLimit = 18,
            InactivityS = 19,
            SendsAcknowledged = false,
            Checksum = ChecksumType.Null,
            SendsPduCrc = true,
        };
        const string Lines = """
            ground_entity = 11
            board_entity = 12
            light_time_s = 1200
            ack_timer_s = 13
            ack_limit = 14
            nak_timer_s = 15
            nak_limit = 16
            check_timer_s = 17
            check_limit = 18
            inactivity_s = 19
            download_class = 1
            download_checksum = "null"
            download_pdu_crc = true
            """;
        Assert.Equal(expected, Read(Lines));
    }

    [Theory]
    [InlineData("ground_entity = 2", "are both 2")]
    [InlineData("nak_timer_s = 0", "nak_timer_s")]
    [InlineData("download_checksum = \"md5\"", "modular")]
    public void A_value_that_could_never_work_is_refused(string line, string cause) =>
        Refusal.Says(() => Read(line), cause);

    private static CfdpSettings Read(string lines)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("fswd.toml", $"[cfdp]\n{lines}");
        return CfdpConfig.Read(TomlFile.Read(path, "cfdp"));
    }
}

using Fsw.Ttc.Cfdp;
using Fsw.UserInput;

namespace Fsw.Daemon;

/// <summary>The [cfdp] table of the daemon's configuration file.</summary>
internal static class CfdpConfig
{
    private const double MaxLightTimeS = 43_200;
    private const double MinTimerS = 0.01;
    private const double MaxTimerS = 1e7;
    private const int MaxLimit = 1000;

    private static readonly string[] Keys =
    [
        "ground_entity",
        "board_entity",
        "light_time_s",
        "ack_timer_s",
        "ack_limit",
        "nak_timer_s",
        "nak_limit",
        "check_timer_s",
        "check_limit",
        "inactivity_s",
        "download_class",
        "download_checksum",
        "download_pdu_crc",
    ];

    public static CfdpSettings Read(TomlSection file)
    {
        var table = file.Section("cfdp", Keys);
        var defaults = CfdpSettings.Default;
        ulong Entity(string key, ulong absent) => (ulong)table.Whole(key, least: 0, long.MaxValue, (long)absent);
        double TimerS(string key, double absent) => table.Number(key, MinTimerS, MaxTimerS, absent);
        int Limit(string key, int absent) => (int)table.Whole(key, least: 0, MaxLimit, absent);

        var settings = new CfdpSettings
        {
            GroundEntity = Entity("ground_entity", defaults.GroundEntity),
            BoardEntity = Entity("board_entity", defaults.BoardEntity),
            LightTimeS = table.Number("light_time_s", least: 0, MaxLightTimeS, defaults.LightTimeS),
            AckTimerS = TimerS("ack_timer_s", defaults.AckTimerS),
            AckLimit = Limit("ack_limit", defaults.AckLimit),
            NakTimerS = TimerS("nak_timer_s", defaults.NakTimerS),
            NakLimit = Limit("nak_limit", defaults.NakLimit),
            CheckTimerS = TimerS("check_timer_s", defaults.CheckTimerS),
            CheckLimit = Limit("check_limit", defaults.CheckLimit),
            InactivityS = TimerS("inactivity_s", defaults.InactivityS),
            SendsAcknowledged = table.Whole("download_class", least: 1, most: 2, absent: 2) == 2,
            Checksum = table.Choice<ChecksumType>("download_checksum", defaults.Checksum),
            SendsPduCrc = table.Flag("download_pdu_crc", defaults.SendsPduCrc),
        };
        if (settings.GroundEntity == settings.BoardEntity)
        {
            string key = table.Has("board_entity") ? "board_entity" : "ground_entity";
            throw table.Error(key, $"ground_entity and board_entity are both {settings.BoardEntity}, expected two ids");
        }

        return settings;
    }
}

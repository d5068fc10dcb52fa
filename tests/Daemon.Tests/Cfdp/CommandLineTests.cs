using System.Text.Json;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Devices;

namespace Fsw.Daemon.Tests.Cfdp;

public class CommandLineTests
{
    [Fact]
    public void The_daemon_s_table_and_the_tool_s_options_set_the_entity_ids()
    {
        const string Table = "[cfdp]\nground_entity = 300\nboard_entity = 1\ndownload_checksum = \"crc32\"";
        using var live = new LiveTerminal(Repository.Programs, moreTables: Table).Start();
        string path = Path.Combine(live.Daemon.Folder, "up.plan");
        File.WriteAllBytes(path, PackedPlan.Pack(LiveTerminal.Plan));
        string[] ids = ["--ground-entity", "300", "--board-entity", "1"];

        Refusal.Says(() => live.Fsw("uplink", path), "300 for the ground and 1 for the board");
        Assert.Contains("activated", live.Fsw(["uplink", path, .. ids]), StringComparison.Ordinal);
        Assert.Equal(JsonValueKind.Object, JsonElement.Parse(live.Fsw(["download", .. ids])).ValueKind);
    }

    [FactNeeding("script")]
    public void A_download_shows_progress_on_a_terminal_and_leaves_there_only_the_schedule()
    {
        using var live = new LiveTerminal(Repository.Programs).Start();
        live.Uplink(LiveTerminal.Plan);

        var terminal = PseudoTerminal.Run("fsw", ["download", .. live.Daemon.LinkArguments]);

        Assert.Matches(@"Downloading \[#+\] 100%", terminal.Written);
        Assert.Equal(JsonValueKind.Object, JsonElement.Parse(terminal.Screen).ValueKind);
    }
}

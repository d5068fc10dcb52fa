using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Fsw.Hal.Pat;
using Fsw.Support;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Host;

/// <summary>The native daemon, as its service manager and its computer treat it.</summary>
public class ProcessTests
{
    [Fact]
    public void Killed_outright_it_comes_back_and_locks_again_with_no_word_from_the_ground()
    {
        using var live = new LiveTerminal(Repository.Programs).Start();
        live.Uplink(LiveTerminal.Plan);
        for (int life = 0; life < 3; life++)
        {
            Assert.Equal((2001, 0), live.Bench.Await(command => command.State == PatState.Tracking).Partner);
            live.Start();
        }
    }

    [Fact]
    public void It_tells_systemd_that_it_is_ready_and_alive_and_on_SIGTERM_stows_with_the_laser_off()
    {
        using var live = new LiveTerminal(Repository.Programs);
        string path = Path.Combine(live.Daemon.Folder, "notify");
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified)
        {
            ReceiveTimeout = 60_000,
        };
        manager.Bind(new UnixDomainSocketEndPoint(path));
        live.Start(new Dictionary<string, string> { ["NOTIFY_SOCKET"] = path }).Uplink(LiveTerminal.Plan);
        byte[] message = new byte[64];
        Assert.Equal(
            ["READY=1", "WATCHDOG=1", "WATCHDOG=1"],
            Enumerable.Range(0, 3).Select(_ => Encoding.ASCII.GetString(message, 0, manager.Receive(message))).ToArray()
        );

        live.Bench.Await(command => command.State == PatState.Tracking);
        live.Daemon.Process.AskToStop();
        var stowed = live.Bench.Await(command =>
            command.State == PatState.Stowed && command.DrivesGimbal && Math.Abs(command.Gimbal.AzimuthRad) < 0.01
        );
        Assert.False(stowed.LaserOn);
        var (exitCode, _, log) = live.Daemon.Process.Finish(TimeSpan.FromSeconds(60));
        Assert.Equal(0, exitCode);
        Assert.Contains(
            "stopping",
            log.Split('\n')[..^1].Select(line => JsonDocument.Parse(line).RootElement.GetProperty("event").GetString())
        );
    }

    // The daemon gets a small disk of its own, in a mount namespace that ends with it.
    [FactNeeding("unshare", "mount")]
    public void On_a_full_disk_it_refuses_a_new_plan_flies_on_and_recovers()
    {
        const string Script =
            "state=$(dirname \"$4\")/state; mkdir -p \"$state\" "
            + "&& mount -t tmpfs -o size=256k none \"$state\" && exec \"$@\"";
        using var live = new LiveTerminal(
            Repository.Programs with
            {
                Fswd = ["unshare", "--map-root-user", "--mount", "sh", "-c", Script, "sh", .. Repository.Programs.Fswd],
            }
        ).Start();
        live.Uplink(LiveTerminal.Plan);
        string filler = $"/proc/{live.Daemon.Process.Id}/root{live.Daemon.Folder}/state/filler";
        Assert.Throws<IOException>(() => File.WriteAllBytes(filler, new byte[1 << 20]));
        Refusal.Says(() => live.Uplink(LiveTerminal.Plan with { Seed = 2 }), "No space left on device");
        live.Bench.Await(command => command.State == PatState.Tracking);
        File.Delete(filler);
        Assert.Contains("activated", live.Uplink(LiveTerminal.Plan with { Seed = 2 }), StringComparison.Ordinal);
    }

    [Fact]
    public void A_second_daemon_may_not_share_the_first_one_s_state()
    {
        using var live = new LiveTerminal(Repository.Programs).Start();
        var (exitCode, _, errors) = Repository.Run("fswd", "run", "--config", live.ConfigPath);
        Assert.Equal(1, exitCode);
        Assert.Contains("used by another process", errors, StringComparison.Ordinal);
    }

    [Fact]
    public void The_binary_is_at_most_12_MB() =>
        Assert.InRange(new FileInfo(Repository.Programs.Fswd[0]).Length, 1, 12_000_000);

    [Fact]
    public void The_sample_configuration_is_valid()
    {
        using var folder = new ScratchFolder();
        Repository.Output("fsw", "key", "-o", folder.PathOf("fswd.key"));
        var config = DaemonConfig.Read(
            folder.Write("fswd.toml", File.ReadAllText(Path.Combine(Repository.Root, "deploy", "fswd.toml")))
        );
        Assert.Equal(
            (1001, 2, "127.0.0.1:10025"),
            (config.Node.Node, config.Devices.Count, $"{config.CommandAddress}")
        );
    }
}

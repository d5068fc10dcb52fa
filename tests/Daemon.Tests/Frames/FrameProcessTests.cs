using System.Runtime.Versioning;
using Fsw.Scheduler.Packing;
using Fsw.Support;

namespace Fsw.Daemon.Tests.Frames;

/// <summary>The real programs on the frame link.</summary>
[UnsupportedOSPlatform("windows")]
public class FrameProcessTests
{
    [Fact]
    public void The_ground_tool_uplinks_downloads_and_changes_the_key_in_frames()
    {
        using var daemon = new FrameDaemon("only = true\nsegment_header = true", service: "hmac");
        daemon.Process.Start();
        string plan = daemon.Folder.PathOf("day.plan");
        string newKey = daemon.Folder.PathOf("six.key");
        File.WriteAllBytes(plan, PackedPlan.Pack(Board.Plan with { Epoch = null }));
        string Old(params string[] words) =>
            daemon.Fsw(5, daemon.KeyPath, [.. words, "--segment-header", "--service", "hmac"]);
        string New(params string[] words) => daemon.Fsw(6, newKey, [.. words, "--segment-header"]);
        string[] rekey = ["rekey", "--new-spi", "6", "--new-key", newKey, "--new-service", "gcm"];
        string[] impatiently = ["--timeout-s", "1"];

        Assert.Contains("activated", Old("uplink", plan));
        Assert.DoesNotContain("retired", Old([.. rekey, "--keep-old"]));
        Assert.Contains("key 5 is retired", Old(rekey));
        Assert.DoesNotContain(File.ReadAllText(newKey).Trim(), string.Concat(daemon.Process.Process.ErrorLines));
        daemon.Process.Start();

        Assert.Contains("\"key\":[{\"spi\":6,\"service\":\"gcm\"", New("status", "--json"));
        Assert.Contains("no answer under key 5", Old([.. rekey, "--timeout-s", "3"]));
        Assert.StartsWith("{", New("download"));
        Refusal.Says(
            () => Repository.Programs.RunFsw(["status", .. daemon.Process.LinkArguments, .. impatiently]),
            "no answer"
        );

        string[] secrets = [newKey, .. Directory.GetFiles(Path.Combine(daemon.Process.Folder, "state"), "keys*")];
        Assert.Equal(3, secrets.Length);
        Assert.All(secrets, path =>
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path))
        );
    }

    /// <summary>One mistake in the frame link's configuration does not leave a node that cannot be commanded.</summary>
    [Fact]
    public void Without_its_key_file_the_daemon_boots_says_so_and_keeps_the_signed_link_open()
    {
        using var daemon = new FrameDaemon("only = true");
        File.Delete(daemon.KeyPath);

        daemon.Process.Start();

        Assert.Contains("key 5 is left out", daemon.Process.Process.AwaitErrorLine("frame_link_degraded"));
        Assert.Contains("pong", Repository.Programs.RunFsw(["send", "ping", .. daemon.Process.LinkArguments]));
    }
}

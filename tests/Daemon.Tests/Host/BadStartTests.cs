using System.Net;
using System.Net.Sockets;
using Fsw.Daemon.Host;
using Fsw.Storage;
using Fsw.Support;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Host;

/// <summary>The daemon starts with the most that it can still do, says what is missing, and keeps trying.</summary>
public class BadStartTests
{
    private const string Bundles = "[bundles]\nlocal = 0\n";

    /// <summary>A read-only folder gives its plan and its safe mode, and the node takes commands.</summary>
    [FactNeeding("unshare", "mount")]
    public void On_a_read_only_folder_it_flies_what_is_stored()
    {
        // Once there is a state, the daemon sees it through a read-only mount, in a namespace that ends with it.
        const string Script =
            "state=$(dirname \"$4\")/state; if [ -d \"$state\" ]; then mount --bind \"$state\" \"$state\" "
            + "&& mount -o remount,bind,ro \"$state\" || exit; fi; exec \"$@\"";
        var programs = Repository.Programs with
        {
            Fswd = ["unshare", "--map-root-user", "--mount", "sh", "-c", Script, "sh", .. Repository.Programs.Fswd],
        };
        using var live = new LiveTerminal(programs).Start();
        live.Uplink(LiveTerminal.Plan);
        live.Fsw("send", "set_safe_mode", "yes");

        live.Start();
        Assert.Contains("Read-only", AwaitEvent(live, "storage_failed"), StringComparison.Ordinal);
        Assert.Contains("\"safe_mode\":\"yes\"", live.Fsw("status", "--json"), StringComparison.Ordinal);
        live.Fsw("send", "set_safe_mode", "no");
        live.Bench.Await(command => command.LaserOn);
    }

    /// <summary>A state folder that cannot be made stops no command, and is made once it can be.</summary>
    [Fact]
    public void Without_a_state_folder_it_takes_commands_and_stores_them_later()
    {
        using var live = new LiveTerminal(Repository.Programs);
        string state = Path.Combine(live.Daemon.Folder, "state");
        File.WriteAllText(state, "");
        live.Start();
        AwaitEvent(live, "storage_failed");
        live.Fsw("send", "inhibit_terminal", "0", "yes");

        File.Delete(state);
        AwaitEvent(live, "state_stored");
        live.Start();
        Assert.Contains("\"inhibited\":\"yes\"", live.Fsw("status", "--json"), StringComparison.Ordinal);
    }

    /// <summary>A store under a plain file costs only the agent, and only until the file has gone.</summary>
    [Fact]
    public void Without_a_bundle_store_it_flies_and_opens_the_store_later()
    {
        using var live = new LiveTerminal(Repository.Programs, moreTables: Bundles + "store_dir = \"file/store\"");
        string file = Path.Combine(live.Daemon.Folder, "file");
        File.WriteAllText(file, "");
        live.Start();
        AwaitEvent(live, "bundle_agent_down");
        Assert.Contains("activated", live.Uplink(LiveTerminal.Plan), StringComparison.Ordinal);

        File.Delete(file);
        string head = Path.Combine(file, "store", "bundles.head");
        Assert.True(SpinWait.SpinUntil(() => File.Exists(head), TimeSpan.FromSeconds(60)));
    }

    /// <summary>A port that is in use costs only its own traffic, and only until it is free.</summary>
    [Theory]
    [InlineData("ltp", SocketType.Dgram)]
    [InlineData("tcpcl", SocketType.Stream)]
    public void With_a_port_in_use_it_starts_and_takes_the_port_later(string traffic, SocketType type)
    {
        using var holder = Listeners.Bind(new IPEndPoint(IPAddress.Loopback, 0), type);
        string address = $"{holder.LocalEndPoint}";
        using var live = new LiveTerminal(Repository.Programs, moreTables: $"{Bundles}{traffic} = \"{address}\"");
        live.Start();
        Assert.Contains(address, AwaitEvent(live, "port_unavailable"), StringComparison.Ordinal);
        live.Fsw("send", "ping");

        holder.Dispose();
        live.Daemon.Process.AwaitErrorLine($"taking {traffic} on {address}");
    }

    /// <summary>A peers' key file that is missing costs only the peers.</summary>
    [Fact]
    public void Without_the_peers_key_it_flies_alone()
    {
        using var live = new LiveTerminal(Repository.Programs, moreTables: "[peers]\nkey_file = \"gone.key\"").Start();
        Assert.Contains("gone.key: no such file", AwaitEvent(live, "part_left_out"), StringComparison.Ordinal);
        Assert.Contains("activated", live.Uplink(LiveTerminal.Plan), StringComparison.Ordinal);
    }

    /// <summary>A folder that comes late, or comes back, is locked before it is used.</summary>
    [Fact]
    public void A_folder_that_was_out_of_reach_is_used_only_by_whoever_takes_it_first()
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write("file", "");
        string folder = Path.Combine(file, "state");
        using var late = new FolderDisk(folder);
        Assert.ThrowsAny<IOException>(() => late.Replace("name", [1]));

        File.Delete(file);
        using (new FolderDisk(folder))
            Assert.Contains("another process", Assert.ThrowsAny<IOException>(() => late.Open("name")).Message);

        late.Replace("name", [1]);
        Directory.Delete(folder, recursive: true);
        late.Replace("name", [2]);
        Assert.Equal([2], late.ReadAll("name", 1));
        Assert.ThrowsAny<IOException>(() => new FolderDisk(folder));
    }

    private static string AwaitEvent(LiveTerminal live, string name) =>
        live.Daemon.Process.AwaitErrorLine($"\"event\":\"{name}\"");
}

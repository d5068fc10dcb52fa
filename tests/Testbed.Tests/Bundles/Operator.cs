using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Bundles;

/// <summary>What these tests do to a daemon that runs in real time.</summary>
internal static class Operator
{
    public static DaemonProcess Start(ScratchFolder folder, long node, string tables, int terminals = 1) =>
        new DaemonProcess(
            Repository.Programs,
            folder.Path,
            new(node, terminals) { InLockstep = false, MoreTables = tables }
        ).Start();

    public static JsonElement Status(this DaemonProcess daemon) =>
        JsonElement.Parse(Repository.Output("fsw", ["status", "--json", .. daemon.LinkArguments]));

    public static int StoredBundles(this DaemonProcess daemon) =>
        daemon.Status().GetProperty("bundle_store").GetProperty("bundles").GetInt32();

    public static string Bundle(this DaemonProcess daemon, params string[] arguments) =>
        Repository.Output("fsw", ["bundle", .. arguments, "--to", daemon.AddressOf("applications")]);

    public static void Await(Func<bool> isSo) => Assert.True(SpinWait.SpinUntil(isSo, TimeSpan.FromSeconds(60)));

    /// <summary>Writes a file of bytes that follow from its size, and gives its path.</summary>
    public static string Sample(this ScratchFolder folder, string name, int bytes)
    {
        var random = new Astro.Arithmetic.SeededRandom((ulong)bytes);
        File.WriteAllBytes(folder.PathOf(name), Simulation.RandomBytes.Draw(random, bytes));
        return folder.PathOf(name);
    }
}

using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Demo;

/// <summary>
/// Runs the demo's programs, and shows each as an operator would type it. It ends the daemons when disposed.
/// </summary>
internal sealed class DemoShell(Programs programs, string folder, TextWriter output) : IDisposable
{
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(30);

    private readonly List<DaemonProcess> _daemons = [];

    public void Fsw(params string[] arguments)
    {
        ShowCommand(WithShortPaths($"fsw {string.Join(' ', arguments)}"));
        string printed = programs.RunFsw(arguments);
        output.Write(WithShortPaths(printed));
    }

    public DaemonProcess StartDaemon(DaemonSetup setup)
    {
        var daemon = new DaemonProcess(programs, folder, setup);
        _daemons.Add(daemon);
        ShowCommand($"fswd run --config node-{setup.Node}/fswd.toml &");
        return daemon.Start();
    }

    /// <summary>Asks them all to stop, and waits until they have.</summary>
    public void StopDaemons()
    {
        foreach (var daemon in _daemons)
            daemon.Process.AskToStop();
        foreach (var daemon in _daemons)
            daemon.Process.Finish(StopPatience);
    }

    public void Dispose()
    {
        foreach (var daemon in _daemons)
            daemon.Dispose();
    }

    private void ShowCommand(string line) => output.WriteLine($"\n$ {line}");

    // As if the demo's folder were the current one.
    private string WithShortPaths(string text) => text.Replace(folder + "/", "").Replace(folder, ".");
}

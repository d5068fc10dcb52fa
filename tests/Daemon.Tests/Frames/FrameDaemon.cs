using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Daemon.Tests.Frames;

/// <summary>A real daemon whose frame link has the settings of <see cref="StockSystem"/>, and key 5.</summary>
internal sealed class FrameDaemon : IDisposable
{
    /// <param name="lines">More for the [frames] table.</param>
    public FrameDaemon(string lines = "", string service = "gcm")
    {
        KeyPath = Folder.PathOf("five.key");
        Repository.Programs.RunFsw("key", "-o", KeyPath);
        string tables = $"""
            [frames]
            listen = "127.0.0.1:0"
            spacecraft_id = 171
            tc_channel = 2
            tm_frame_bytes = 256
            {lines}

            [[frames.keys]]
            spi = 5
            service = "{service}"
            key_file = "{KeyPath}"
            """;
        Process = new DaemonProcess(
            Repository.Programs,
            Folder.Path,
            new(5, 2) { InLockstep = false, MoreTables = tables }
        );
    }

    public ScratchFolder Folder { get; } = new();

    public string KeyPath { get; }

    public DaemonProcess Process { get; }

    public string Fsw(int spi, string keyPath, params string[] arguments)
    {
        string[] link = ["--to", Process.AddressOf("frames"), "--spacecraft-id", "171", "--tc-channel", "2"];
        return Repository.Programs.RunFsw([.. arguments, .. link, "--spi", $"{spi}", "--key", keyPath]);
    }

    public void Dispose()
    {
        Process.Dispose();
        Folder.Dispose();
    }
}

using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public class ManualTests
{
    [Fact]
    public void The_commands_of_the_operations_page_run()
    {
        using var folder = new ScratchFolder();
        string page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "operations.md"));
        var blocks = Regex.Matches(page, "```sh\n(.*?)```", RegexOptions.Singleline);
        string commands = string.Concat(blocks.Select(block => block.Groups[1].Value));
        string script = folder.Write("page.sh", $"set -euo pipefail\ncd '{folder.Path}'\n{commands}");

        // The page's two benches are the ports after this one. They are held here, so the daemon meets nobody
        // else's server.
        var (port, benches) = HoldPorts();
        using var shell = new ChildProcess(
            ["bash", script],
            new Dictionary<string, string>
            {
                ["PATH"] = $"{Repository.NativeFolder}:{Environment.GetEnvironmentVariable("PATH")}",
                ["PORT"] = $"{port}",
            }
        );
        var (exitCode, output, errors) = shell.Finish(TimeSpan.FromMinutes(5));
        foreach (var bench in benches)
            bench.Dispose();
        Assert.True(exitCode == 0, errors);
        Assert.Equal(
            (3, 2),
            (
                Regex.Count(output, "plan [0-9a-f]{8} activated") + Regex.Count(errors, "is withdrawn"),
                Regex.Count(output, "set_safe_mode completed")
            )
        );
    }

    [Fact]
    public void Every_link_between_the_manual_s_pages_leads_to_a_file()
    {
        string[] pages =
        [
            Path.Combine(Repository.Root, "README.md"),
            .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md"),
        ];
        var targets = pages
            .SelectMany(page =>
                Regex
                    .Matches(File.ReadAllText(page), @"\]\(([^):#]+)[^):]*\)")
                    .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))
            )
            .ToList();
        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    private static (int Port, Socket[] Benches) HoldPorts()
    {
        while (true)
        {
            using var command = new Socket(SocketType.Dgram, ProtocolType.Udp);
            command.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            int port = ((IPEndPoint)command.LocalEndPoint!).Port;
            Socket[] benches = [new(SocketType.Stream, ProtocolType.Tcp), new(SocketType.Stream, ProtocolType.Tcp)];
            var failure = Record.Exception(() =>
            {
                benches[0].Bind(new IPEndPoint(IPAddress.Loopback, port + 1));
                benches[1].Bind(new IPEndPoint(IPAddress.Loopback, port + 2));
            });
            if (failure is null)
                return (port, benches);

            foreach (var bench in benches)
                bench.Dispose();
        }
    }
}

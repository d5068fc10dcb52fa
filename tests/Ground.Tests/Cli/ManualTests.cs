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
        string script = folder.Write(
            "page.sh",
            $"set -euo pipefail\ncd '{folder.Path}'\n"
                + string.Concat(
                    Regex
                        .Matches(page, "```sh\n(.*?)```", RegexOptions.Singleline)
                        .Select(block => block.Groups[1].Value)
                )
        );

        // The page's two benches are the ports after this one. They are held here, so the daemon meets nobody else's server.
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
            Socket[] sockets =
            [
                new(SocketType.Dgram, ProtocolType.Udp),
                new(SocketType.Stream, ProtocolType.Tcp),
                new(SocketType.Stream, ProtocolType.Tcp),
            ];
            using var command = sockets[0];
            command.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            int port = ((IPEndPoint)command.LocalEndPoint!).Port;
            if (
                Record.Exception(() =>
                    Array.ForEach([1, 2], after =>
                        sockets[after].Bind(new IPEndPoint(IPAddress.Loopback, port + after))
                    )
                )
                is null
            )
            {
                return (port, sockets[1..]);
            }

            foreach (var socket in sockets)
                socket.Dispose();
        }
    }
}

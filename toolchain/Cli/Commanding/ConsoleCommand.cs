using System.CommandLine;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class ConsoleCommand
{
    private readonly Option<string> _fleet = new("--fleet")
    {
        Description = "The fleet file, which names each node's address, key and light time",
        HelpName = "file",
        Required = true,
    };
    private readonly Option<int> _port = CommandLine.Number(
        "--port",
        "The port of 127.0.0.1 to listen on, or 0 for any that is free",
        least: 0,
        most: ushort.MaxValue,
        byDefault: 0
    );
    private readonly Option<string?> _state = new("--state", "--state-dir")
    {
        Description = "Keep the events and the history of commands in this folder, and not in the fleet's own",
        HelpName = "folder",
    };

    public static Command Create()
    {
        var console = new ConsoleCommand();
        var command = CommandLine.Command(
            "console",
            "Watch and command a fleet from a web browser. It prints the address to open, and runs until interrupted.",
            "fsw console --fleet fleet.toml",
            [console._fleet, console._port, console._state]
        );
        return command.Doing(console.Run);
    }

    private void Run(ParseResult given)
    {
        var fleet = Fleet.Read(given.GetRequiredValue(_fleet));
        using var watcher = FleetWatcher.Start(fleet, given.GetValue(_state));
        using var server = ConsoleServer.Start(watcher, given.GetValue(_port));
        Console.WriteLine(server.Url);
        Console.Error.WriteLine("Open that address in a browser. Whoever has it can command the fleet. Ctrl-C stops.");
        server.WaitForSignal();
    }
}

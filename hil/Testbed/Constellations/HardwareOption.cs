using System.CommandLine;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

/// <summary>The option that puts terminals on real benches.</summary>
internal sealed class HardwareOption
{
    public Option<string[]> Option { get; } =
        new("--hardware")
        {
            Description = "Put a terminal on a real bench, as NODE/TERMINAL=ADDRESS. It needs --real-time",
            HelpName = "swap",
        };

    public bool IsGiven(ParseResult given) => given.GetValue(Option) is [_, ..];

    /// <summary>By terminal, the address of its bench.</summary>
    public Dictionary<TerminalId, string> Benches(ParseResult given, PlanIndex index)
    {
        Dictionary<TerminalId, string> benches = [];
        foreach (string text in given.GetValue(Option) ?? [])
        {
            if (text.Split('=', 2) is not [var name, var address] || FindTerminal(name, index) is not { } terminal)
            {
                throw new UsageException(
                    $"--hardware is \"{text}\", expected a terminal of the scenario and its bench, "
                        + "such as 1001/0=127.0.0.1:7001"
                );
            }

            if (benches.ContainsKey(terminal))
                throw new UsageException($"--hardware has terminal {terminal} twice");
            benches[terminal] = address;
        }

        return benches;
    }

    /// <param name="name">NODE/TERMINAL.</param>
    private static TerminalId? FindTerminal(string name, PlanIndex index)
    {
        if (name.Split('/') is not [var nodeText, var terminalText])
            return null;
        if (!long.TryParse(nodeText, out long node) || !int.TryParse(terminalText, out int terminal))
            return null;
        int terminals = index.FindNode(node)?.Terminals ?? 0;
        if (terminal < 0 || terminal >= terminals)
            return null;
        return new(node, terminal);
    }
}

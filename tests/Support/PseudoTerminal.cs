using System.Text.RegularExpressions;
using Fsw.Testbed.Processes;

namespace Fsw.Support;

/// <summary>What a program wrote with a terminal for its standard output and its standard error.</summary>
public sealed partial record PseudoTerminal(int ExitCode, string Written)
{
    /// <summary>What is left to see at the end, when every line that was cleared has gone.</summary>
    public string Screen => ClearedText().Replace(Written.Replace("\r\n", "\n"), "").Replace("\e[?1h\e=", "");

    /// <summary>It needs the program "script".</summary>
    public static PseudoTerminal Run(string program, params IEnumerable<string> arguments)
    {
        string[] words = [Path.Combine(Repository.NativeFolder, program), .. arguments];
        string command = string.Join(' ', words.Select(word => $"'{word}'"));
        var (exitCode, written, _) = ChildProcess.Run(["script", "-qec", $"TERM=xterm {command}", "/dev/null"]);
        return new(exitCode, written);
    }

    [GeneratedRegex(@"[^\n]*\r\e\[K")]
    private static partial Regex ClearedText();
}

using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Net.Sockets;

namespace Fsw.UserInput;

/// <summary>Runs a command line, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class CommandRunner
{
    private const int FailureExitCode = 1;
    private const int WrongUsageExitCode = 2;

    public static int Run(string program, RootCommand root, string[] arguments, Func<string, string> explain)
    {
        var parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
        string[] mistakes = MistakesIn(parsed, arguments);
        if (mistakes.Length > 0)
        {
            foreach (string mistake in mistakes)
                Console.Error.WriteLine($"{program}: {mistake}");
            Console.Error.WriteLine($"See \"{FullName(program, parsed.CommandResult)} --help\".");
            return WrongUsageExitCode;
        }

        try
        {
            return parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception thrown)
        {
            return Report(program, thrown, explain);
        }
    }

    private static string[] MistakesIn(ParseResult parsed, string[] arguments)
    {
        if (parsed.Action is ParseErrorAction)
            return [.. parsed.Errors.Select(error => error.Message)];

        // An empty word is what a script's unset variable gives, and as a folder it would mean the current one.
        int emptyAt = Array.IndexOf(arguments, "");
        if (emptyAt > 0)
            return [$"the argument after \"{arguments[emptyAt - 1]}\" is empty"];
        return [];
    }

    /// <summary>The words that call a command, such as "fsw bundle send".</summary>
    private static string FullName(string program, CommandResult result) =>
        result.Parent is CommandResult parent ? $"{FullName(program, parent)} {result.Command.Name}" : program;

    /// <summary>Prints what a command has thrown, and gives the exit code.</summary>
    private static int Report(string program, Exception thrown, Func<string, string> explain)
    {
        var error = thrown is AggregateException { InnerException: { } inner } ? inner : thrown;
        if (IsExpected(error))
        {
            Console.Error.WriteLine($"{program}: {explain(error.Message)}");
            return error is UsageException ? WrongUsageExitCode : FailureExitCode;
        }

        // A fault of the program's own. Only a maintainer has a use for where it happened.
        bool wantsTrace = Environment.GetEnvironmentVariable("FSW_TRACE") == "1";
        string description = wantsTrace
            ? thrown.ToString()
            : $"{error.GetType().Name}: {error.Message} (FSW_TRACE=1 shows where)";
        Console.Error.WriteLine($"{program}: internal error: {description}");
        return FailureExitCode;
    }

    /// <summary>Whether it is wrong usage, a refused input or a failed operation.</summary>
    private static bool IsExpected(Exception error) =>
        error
            is UsageException
                or InvalidDataException
                or IOException
                or UnauthorizedAccessException
                or SocketException
                or TimeoutException;
}

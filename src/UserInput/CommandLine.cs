using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Net;
using System.Net.Sockets;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>The conventions that every program shares: exit 0 for success, 1 for a refusal or failure, 2 for wrong usage.</summary>
public static class CommandLine
{
    private const string ExampleLead = "\n\nExample: ";

    public static int Run(string program, RootCommand root, string[] arguments)
    {
        // The decompressor otherwise takes a file that is cut short for a whole one.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        foreach (var version in root.Options.OfType<VersionOption>())
            version.Recursive = true;
        if (
            root.Subcommands is [{ Description: { } first }, ..]
            && first.IndexOf(ExampleLead, StringComparison.Ordinal) is >= 0 and var at
        )
        {
            root.Description += first[at..];
        }

        var parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });

        // An empty word is what a script's unset variable gives, and as a folder it would mean the current one.
        string[] mistakes =
            parsed.Action is ParseErrorAction ? [.. parsed.Errors.Select(error => error.Message)]
            : Array.IndexOf(arguments, "") is > 0 and var empty
                ? [$"the argument after \"{arguments[empty - 1]}\" is empty"]
            : [];
        if (mistakes.Length > 0)
        {
            foreach (string mistake in mistakes)
                Console.Error.WriteLine($"{program}: {mistake}");
            Console.Error.WriteLine($"See \"{program}{Path(parsed.CommandResult)} --help\".");
            return 2;
        }

        try
        {
            return parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception thrown)
        {
            var error = thrown is AggregateException { InnerException: { } inner } ? inner : thrown;
            if (
                error
                is not (
                    UsageException
                    or InvalidDataException
                    or IOException
                    or UnauthorizedAccessException
                    or SocketException
                    or TimeoutException
                )
            )
            {
                // A fault of the program's own. Only a maintainer has a use for where it happened.
                bool wantsTrace = Environment.GetEnvironmentVariable("FSW_TRACE") == "1";
                Console.Error.WriteLine(
                    $"{program}: internal error: {(wantsTrace ? thrown : $"{error.GetType().Name}: {error.Message} (FSW_TRACE=1 shows where)")}"
                );
                return 1;
            }

            Console.Error.WriteLine($"{program}: {error.Message}");
            return error is UsageException ? 2 : 1;
        }
    }

    /// <summary>A command whose help ends its description with an example.</summary>
    public static Command Command(string name, string description, string example, params IEnumerable<Symbol> inputs)
    {
        var command = new Command(name, $"{description}{ExampleLead}{example}");
        foreach (var input in inputs)
        {
            if (input is Option option)
                command.Add(option);
            else if (input is Command subcommand)
                command.Add(subcommand);
            else
                command.Add((Argument)input);
        }

        return command;
    }

    public static Command Doing(this Command command, Func<ParseResult, int> action)
    {
        command.SetAction(action);
        return command;
    }

    public static Command Doing(this Command command, Action<ParseResult> action)
    {
        command.SetAction(action);
        return command;
    }

    /// <summary>An option that takes a number in a range.</summary>
    public static Option<T> Number<T>(string name, string description, T least, T most, T byDefault)
        where T : struct, IComparable<T>, IParsable<T> =>
        new(name)
        {
            Description = description,
            DefaultValueFactory = _ => byDefault,
            CustomParser = result => NumberIn(result, least, most) ?? byDefault,
        };

    /// <summary>The same, which is null unless it is given.</summary>
    public static Option<T?> Number<T>(string name, string description, T least, T most)
        where T : struct, IComparable<T>, IParsable<T> =>
        new(name) { Description = description, CustomParser = result => NumberIn(result, least, most) };

    /// <summary>An option that takes one of an enum's names, in any letter case.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(word => word.ToLowerInvariant())];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
                Array.IndexOf(names, result.Tokens[0].Value.ToLowerInvariant()) is >= 0 and var at
                    ? Enum.GetValues<T>()[at]
                    : Refuse<T?>(result, $"one of {string.Join(", ", names)}", null),
        };
    }

    public static Option<Instant?> Time(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "time",
            CustomParser = result =>
                UtcText.TryParse(result.Tokens[0].Value, out var time)
                    ? time
                    : Refuse<Instant?>(result, UtcText.Expected, null),
        };

    public static Option<EndPoint?> Address(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "host:port",
            CustomParser = result =>
                Addresses.Parse(result.Tokens[0].Value) ?? Refuse<EndPoint?>(result, Addresses.Expected, null),
        };

    private static string Path(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{Path(parent)} {result.Command.Name}" : "";

    // The parser would skip a comma as a mark of thousands, and read 1,5 as 15.
    private static T? NumberIn<T>(ArgumentResult result, T least, T most)
        where T : struct, IComparable<T>, IParsable<T> =>
        result.Tokens[0].Value.Contains(',') ? Refuse<T?>(result, "a number without a comma", null)
        : T.TryParse(result.Tokens[0].Value, null, out var value)
        && value.CompareTo(least) >= 0
        && value.CompareTo(most) <= 0
            ? value
        : Refuse<T?>(result, $"{least} to {most}", null);

    private static T Refuse<T>(ArgumentResult result, string expected, T placeholder)
    {
        result.AddError(
            $"{(result.Parent as OptionResult)?.Option.Name} is \"{result.Tokens[0].Value}\", expected {expected}"
        );
        return placeholder;
    }
}

/// <summary>Options that are each valid but do not go together.</summary>
public sealed class UsageException(string message) : Exception(message);

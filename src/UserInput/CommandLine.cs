using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>The conventions that every program shares: its help, its kinds of option and its exit codes.</summary>
public static class CommandLine
{
    private const string ExampleLead = "\n\nExample: ";

    /// <summary>Gives the exit code: 0 for success, 1 for a refusal or failure, 2 for wrong usage.</summary>
    public static int Run(string program, RootCommand root, string[] arguments) =>
        Run(program, root, arguments, explain: refusal => refusal);

    /// <inheritdoc cref="Run(string, RootCommand, string[])"/>
    /// <param name="explain">Adds to the message of a refusal or a failure, before it is printed.</param>
    public static int Run(string program, RootCommand root, string[] arguments, Func<string, string> explain)
    {
        // The decompressor otherwise takes a file that is cut short for a whole one.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        foreach (var version in root.Options.OfType<VersionOption>())
            version.Recursive = true;
        BorrowFirstExample(root);
        return CommandRunner.Run(program, root, arguments, explain);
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

    /// <summary>Sets what a command does. The action gives the exit code.</summary>
    public static Command Doing(this Command command, Func<ParseResult, int> action)
    {
        command.SetAction(action);
        return command;
    }

    /// <summary>Sets what a command does. It has succeeded unless the action throws.</summary>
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
            CustomParser = result => ParseNumber(result, least, most) ?? byDefault,
        };

    /// <summary>The same, which is null unless it is given.</summary>
    public static Option<T?> Number<T>(string name, string description, T least, T most)
        where T : struct, IComparable<T>, IParsable<T> =>
        new(name) { Description = description, CustomParser = result => ParseNumber(result, least, most) };

    /// <summary>An option that takes one of an enum's names, in any letter case.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum =>
        new(name)
        {
            Description = description,
            HelpName = string.Join('|', EnumWords.Of<T>()),
            CustomParser = ParseChoice<T>,
        };

    /// <summary>An option that takes what <see cref="UtcText"/> reads.</summary>
    public static Option<Instant?> Time(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "time",
            CustomParser = ParseTime,
        };

    /// <summary>An option that takes what <see cref="Addresses"/> reads.</summary>
    public static Option<EndPoint?> Address(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "host:port",
            CustomParser = ParseAddress,
        };

    /// <summary>Ends the program's own help with the example of its first command.</summary>
    private static void BorrowFirstExample(RootCommand root)
    {
        if (root.Subcommands is not [{ Description: { } description }, ..])
            return;
        int exampleAt = description.IndexOf(ExampleLead, StringComparison.Ordinal);
        if (exampleAt >= 0)
            root.Description += description[exampleAt..];
    }

    private static T? ParseNumber<T>(ArgumentResult result, T min, T max)
        where T : struct, IComparable<T>, IParsable<T>
    {
        string text = TextOf(result);

        // The parser would skip a comma as a mark of thousands, and read 1,5 as 15.
        if (text.Contains(','))
        {
            Refuse(result, "a number without a comma");
            return null;
        }

        bool isNumber = T.TryParse(text, null, out var number);
        if (isNumber && number.CompareTo(min) >= 0 && number.CompareTo(max) <= 0)
            return number;
        Refuse(result, $"{min} to {max}");
        return null;
    }

    private static T? ParseChoice<T>(ArgumentResult result)
        where T : struct, Enum
    {
        var choice = EnumWords.Parse<T>(TextOf(result).ToLowerInvariant());
        if (choice is null)
            Refuse(result, $"one of {string.Join(", ", EnumWords.Of<T>())}");
        return choice;
    }

    private static Instant? ParseTime(ArgumentResult result)
    {
        if (UtcText.TryParse(TextOf(result), out var time))
            return time;
        Refuse(result, UtcText.Expected);
        return null;
    }

    private static EndPoint? ParseAddress(ArgumentResult result)
    {
        var address = Addresses.Parse(TextOf(result));
        if (address is null)
            Refuse(result, Addresses.Expected);
        return address;
    }

    private static string TextOf(ArgumentResult result) => result.Tokens[0].Value;

    private static void Refuse(ArgumentResult result, string expected)
    {
        string? name = (result.Parent as OptionResult)?.Option.Name;
        result.AddError($"{name} is \"{TextOf(result)}\", expected {expected}");
    }
}

using System.CommandLine;
using System.Globalization;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>A subcommand for every command in the dictionary, with its fields as arguments.</summary>
internal static class SendCommand
{
    public static Command Create() =>
        CommandLine.Command(
            "send",
            "Send one command from the dictionary.",
            "fsw send set_safe_mode yes --to 127.0.0.1:10025",
            Commands.All.Select(Subcommand)
        );

    private static Command Subcommand(MessageType type)
    {
        var link = new LinkOptions();
        Argument<string>[] arguments =
        [
            .. type.Fields.Select(field => new Argument<string>(field.Name) { Description = Expected(field) }),
        ];
        string example = string.Join(
            ' ',
            [
                "fsw send",
                type.Name,
                .. type.Fields.Select(field => field.Name.ToUpperInvariant()),
                "--to 127.0.0.1:10025",
            ]
        );
        return CommandLine
            .Command(type.Name, type.Meaning, example, [.. arguments, .. link.All])
            .Doing(given =>
            {
                var command = type.With([
                    .. type.Fields.Zip(arguments.Select(given.GetRequiredValue), (field, text) =>
                        Parse(field, text.Trim().ToLowerInvariant())
                        ?? throw new UsageException($"{field.Name} is \"{text}\", expected {Expected(field)}")
                    ),
                ]);
                link.Talk(given, station =>
                {
                    station.EventReceived = (time, raised) =>
                        Console.Error.WriteLine(LinkOptions.EventLine(time, raised));
                    foreach (var report in station.Run(command))
                        Console.WriteLine(report);
                    Console.WriteLine($"{type.Name} completed");
                });
            });
    }

    private static ulong Most(Field field) => ulong.MaxValue >> (64 - (8 * field.Bytes));

    private static string Expected(Field field) =>
        field.Kind switch
        {
            FieldKind.Whole => $"a whole number up to {Most(field)}",
            FieldKind.Identifier or FieldKind.Binary => $"{2 * field.Bytes} hexadecimal digits",
            FieldKind.Choice => string.Join(" or ", field.Labels),
            FieldKind.Time => $"\"now\", or {UtcText.Expected}",
            FieldKind.Number => "a number",
            _ => "text",
        };

    private static object? Parse(Field field, string text) =>
        field.Kind switch
        {
            FieldKind.Whole => ulong.TryParse(text, out ulong whole) && whole <= Most(field) ? whole : null,
            FieldKind.Identifier => ulong.TryParse(text, NumberStyles.AllowHexSpecifier, null, out ulong id)
            && id <= Most(field)
                ? id
                : null,
            FieldKind.Binary => text.Length == 2 * field.Bytes && text.All(char.IsAsciiHexDigit)
                ? Convert.FromHexString(text)
                : null,
            FieldKind.Choice => field.Labels.ToList().IndexOf(text) is >= 0 and var choice ? choice : null,
            FieldKind.Time => text == "now" ? default(Instant)
            : UtcText.TryParse(text, out var time) ? time
            : null,
            FieldKind.Number => double.TryParse(text, NumberStyles.Float, null, out double number)
            && double.IsFinite(number)
                ? number
                : null,
            _ => text,
        };
}

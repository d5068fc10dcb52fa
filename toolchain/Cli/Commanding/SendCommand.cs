using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>A subcommand for every command in the dictionary, with its fields as arguments.</summary>
internal sealed class SendCommand
{
    private readonly MessageType _type;
    private readonly Argument<string>[] _fields;
    private readonly LinkOptions _link = new();
    private readonly NamesOption _names = new();

    private SendCommand(MessageType type)
    {
        _type = type;
        _fields = [.. type.Fields.Select(ArgumentFor)];
    }

    public static Command Create() =>
        CommandLine.Command(
            "send",
            "Send one command from the dictionary.",
            "fsw send set_safe_mode yes --to 127.0.0.1:10025",
            Commands.All.Select(Subcommand)
        );

    private static Command Subcommand(MessageType type)
    {
        var send = new SendCommand(type);
        var placeholders = type.Fields.Select(field => field.Name.ToUpperInvariant());
        string example = string.Join(' ', ["fsw send", type.Name, .. placeholders, "--to 127.0.0.1:10025"]);
        Symbol[] inputs = [.. send._fields, .. send._link.All, send._names.Option];
        return CommandLine.Command(type.Name, type.Meaning, example, inputs).Doing(send.Run);
    }

    private static Argument<string> ArgumentFor(Field field) =>
        new(field.Name) { Description = FieldText.Expected(field) };

    private void Run(ParseResult given)
    {
        var names = _link.Names(given, _names);
        var texts = _fields.Select(given.GetRequiredValue);
        object[] values = [.. _type.Fields.Zip(texts, (field, text) => FieldText.Parse(field, text, names))];
        var command = _type.With(values);
        if (_link.Fleet(given) is { } fleet)
        {
            var nodes = _link.Chosen(given, fleet);
            if (nodes.Length == 0)
                throw new UsageException("--fleet needs --node, with the node that is to get the command, or \"all\"");
            FleetSend.Run(nodes, command, names);
            return;
        }

        _link.WithStation(given, station =>
        {
            station.EventReceived = EventLine.Print;
            var reports = station.Run(command);
            foreach (var report in reports)
                Console.WriteLine(MessageText.Of(report, names));
            Console.WriteLine($"{_type.Name} completed");
        });
    }
}

using System.CommandLine;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>Changes a key of the frame link. Every step can be repeated, and after each the ground has a key.</summary>
internal sealed class RekeyCommand
{
    private readonly LinkOptions _link = new();
    private readonly Option<int?> _newSpi = FrameOptions.Spi("--new-spi", "An index that the daemon has never had");
    private readonly Option<string> _newKey = new("--new-key")
    {
        Description = "The new key's file, which is made if there is none",
        HelpName = "file",
        Required = true,
    };
    private readonly Option<SecurityService?> _newService = CommandLine.Choice<SecurityService>(
        "--new-service",
        "The new key's service [default: the old key's]"
    );
    private readonly Option<bool> _keepOld = new("--keep-old")
    {
        Description = "Only load the new key, and leave it unused",
    };

    private RekeyCommand() => _newSpi.Required = true;

    public static Command Create()
    {
        var rekey = new RekeyCommand();
        var command = CommandLine.Command(
            "rekey",
            "Load a new key of the frame link, use it, and retire the old one. If it is interrupted, run it again.",
            "fsw rekey --to 127.0.0.1:10026 --spi 1 --key one.key --new-spi 2 --new-key two.key",
            [.. rekey._link.All, rekey._newSpi, rekey._newKey, rekey._newService, rekey._keepOld]
        );
        return command.Doing(rekey.Run);
    }

    private void Run(ParseResult given)
    {
        var old = _link.Association(given) ?? throw new UsageException("rekey is for the frame link, and needs --spi");
        int newSpi = given.GetRequiredValue(_newSpi)!.Value;
        if (newSpi == old.Spi)
            throw new UsageException("--new-spi must differ from --spi");

        // The key is safe on the ground before the spacecraft hears of it.
        string path = given.GetRequiredValue(_newKey);
        bool isNewFile = !Path.Exists(path);
        if (isNewFile)
            KeyCommand.WriteNew(path);
        var service = given.GetValue(_newService) ?? old.Service;
        var next = SecurityAssociation.Of(newSpi, service, InputFile.ParseKey(path, LinkKey.Parse));

        bool keepsOld = given.GetValue(_keepOld);
        try
        {
            Send(given, old, LinkMessages.LoadKey.With(next.Spi, next.Service, old.Wrap(next)));
            Console.WriteLine($"key {next.Spi} is loaded, with fingerprint {next.Fingerprint:x16}");
        }
        catch (TimeoutException) when (!isNewFile && !keepsOld)
        {
            Console.WriteLine($"no answer under key {old.Spi}, which an earlier run may have retired");
        }

        // A key for another ground system stays unused, so that it can count from 0.
        if (keepsOld)
            return;

        Send(given, next, Commands.Ping.With());
        Console.WriteLine($"key {next.Spi} works");
        Send(given, next, LinkMessages.RetireKey.With(old.Spi));
        Console.WriteLine($"key {old.Spi} is retired");
        if (_link.Fleet(given) is { } fleet)
            Messages.Note($"give the node its new key and spi = {next.Spi} in {fleet.Path}");
    }

    private void Send(ParseResult given, SecurityAssociation key, Message command) =>
        _link.WithStation(given, key, station => station.Run(command));
}

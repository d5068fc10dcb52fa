using System.CommandLine;
using System.Net;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>The options of every command that talks to a daemon.</summary>
internal sealed class LinkOptions
{
    private const string KeyVariable = "FSW_KEY_FILE";

    private readonly Option<EndPoint?> _to = CommandLine.Address("--to", "The daemon's command port");
    private readonly Option<string> _key = new("--key")
    {
        Description = $"The daemon's key file [default: ${KeyVariable}, or else {KeyCommand.DefaultFile}]",
        HelpName = "file",
    };
    private readonly Option<double> _lightTimeS = CommandLine.Number(
        "--light-time-s",
        "The one-way delay of the command link",
        0,
        43200,
        0.0
    );
    private readonly Option<double> _timeoutS = CommandLine.Number(
        "--timeout-s",
        "How long the daemon may be silent, beyond the light time",
        0.1,
        1e7,
        10.0
    );
    private readonly Option<double> _rateKbps = CommandLine.Number(
        "--rate-kbps",
        "The pace at which a file goes up",
        0.001,
        1e6,
        8000.0
    );

    public LinkOptions() => _to.Required = true;

    public IEnumerable<Symbol> All => [_to, _key, _lightTimeS, _timeoutS, _rateKbps];

    public static string EventLine(Astro.Instant time, Message raised) =>
        $"{time} {Events.SeverityOf(raised.Type).ToString().ToLowerInvariant(), -6} {raised}";

    public void Talk(ParseResult given, Action<GroundStation> procedure)
    {
        string keyPath = given.GetValue(_key)
            ?? Environment.GetEnvironmentVariable(KeyVariable)
            ?? KeyCommand.DefaultFile;
        if (!Path.Exists(keyPath))
        {
            throw new InvalidDataException(
                $"{keyPath}: no such file; give --key the key_file of the daemon's configuration"
            );
        }

        var key = InputFile.Parse(keyPath, LinkKey.Parse);
        using var radio = new UdpRadio(Addresses.Resolve(given.GetRequiredValue(_to)!));
        procedure(
            new(
                radio,
                key,
                new(given.GetValue(_lightTimeS), given.GetValue(_timeoutS), 1000 * given.GetValue(_rateKbps))
            )
        );
    }
}

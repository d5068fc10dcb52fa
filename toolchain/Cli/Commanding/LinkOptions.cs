using System.CommandLine;
using System.Net;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>The options of every command that talks to a daemon.</summary>
internal sealed class LinkOptions
{
    private const string KeyVariable = "FSW_KEY_FILE";
    private const double BitsPerKbit = 1000;

    private readonly Option<EndPoint?> _to = CommandLine.Address(
        "--to",
        "The daemon's command port, or with --spi its frame port"
    );
    private readonly Option<string> _key = new("--key")
    {
        Description = $"The daemon's key file [default: ${KeyVariable}, or else {KeyCommand.DefaultFile}]",
        HelpName = "file",
    };
    private readonly Option<double> _lightTimeS = CommandLine.Number(
        "--light-time-s",
        "The one-way delay of the command link",
        least: 0,
        most: 43200,
        byDefault: 0.0
    );
    private readonly Option<double> _timeoutS = CommandLine.Number(
        "--timeout-s",
        "How long the daemon may be silent, beyond the light time",
        least: 0.1,
        most: 1e7,
        byDefault: 10.0
    );
    private readonly Option<double> _rateKbps = CommandLine.Number(
        "--rate-kbps",
        "The pace at which a file goes up",
        least: 0.001,
        most: 1e6,
        byDefault: 8000.0
    );

    private readonly FrameOptions _frames = new();

    public LinkOptions() => _to.Required = true;

    public IEnumerable<Symbol> All => [_to, _key, _lightTimeS, _timeoutS, _rateKbps, .. _frames.All];

    /// <summary>The key on the frame link, or null for the signed link.</summary>
    public SecurityAssociation? Association(ParseResult given) => _frames.Association(given, ReadKey(given));

    /// <summary>Opens the command link, runs a procedure over it, and closes it.</summary>
    public void WithStation(ParseResult given, Action<GroundStation> procedure, CfdpSettings? cfdp = null)
    {
        var key = ReadKey(given);
        if (_frames.Association(given, key) is { } association)
            WithStation(given, association, procedure, cfdp);
        else
            Connect(given, cfdp, (radio, settings) => procedure(new GroundStation(radio, key, settings)));
    }

    /// <summary>The same on the frame link, under a key that the options need not name.</summary>
    public void WithStation(
        ParseResult given,
        SecurityAssociation key,
        Action<GroundStation> procedure,
        CfdpSettings? cfdp = null
    )
    {
        var frames = new StationFrames(_frames.Settings(given), key);
        Connect(given, cfdp, (radio, settings) => procedure(new GroundStation(radio, frames, settings)));
    }

    private void Connect(ParseResult given, CfdpSettings? cfdp, Action<IRadio, StationSettings> use)
    {
        var address = Addresses.Resolve(given.GetRequiredValue(_to)!);
        var settings = new StationSettings(
            LightTimeS: given.GetValue(_lightTimeS),
            PatienceS: given.GetValue(_timeoutS),
            RateBitsPerS: BitsPerKbit * given.GetValue(_rateKbps)
        )
        {
            Cfdp = cfdp ?? CfdpSettings.Default,
        };
        using var radio = new UdpRadio(address);
        use(radio, settings);
    }

    private LinkKey ReadKey(ParseResult given)
    {
        string path = given.GetValue(_key) ?? Environment.GetEnvironmentVariable(KeyVariable) ?? KeyCommand.DefaultFile;
        if (!Path.Exists(path))
        {
            throw new InvalidDataException(
                $"{path}: no such file; give --key the key_file of the daemon's configuration"
            );
        }

        return InputFile.Parse(path, LinkKey.Parse);
    }
}

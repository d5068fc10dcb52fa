using System.CommandLine;
using System.Net;
using Fsw.Ground.Commanding;
using Fsw.Ground.Fleets;
using Fsw.Ground.Networks;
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
    private readonly FleetOptions _fleetOptions = new();
    private Fleet? _fleet;

    public IEnumerable<Symbol> All =>
        [_to, _key, .. _fleetOptions.All, _lightTimeS, _timeoutS, _rateKbps, .. _frames.All];

    /// <summary>The fleet, in which the options that are given replace the file's. Null with --to.</summary>
    /// <exception cref="UsageException">There is neither, or both.</exception>
    public Fleet? Fleet(ParseResult given, CfdpSettings? cfdp = null)
    {
        if (given.GetValue(_fleetOptions.File) is not null)
        {
            Option[] ofOneDaemon = [_to, _key, .. _frames.All];
            if (Array.Find(ofOneDaemon, option => IsGiven(given, option)) is { } stray)
            {
                throw new UsageException(
                    $"--fleet and {stray.Name} do not go together, since the fleet file gives that"
                );
            }
        }

        _fleet ??= _fleetOptions.Read(given);
        if (_fleet is null && given.GetValue(_to) is null)
            throw new UsageException("Option '--to' is required, or else --fleet");
        return _fleet is null
            ? null
            : _fleet with
            {
                Nodes = [.. _fleet.Nodes.Select(node => Adjusted(node, given, cfdp))],
            };
    }

    /// <summary>The nodes that --node names, which may be none.</summary>
    public FleetNode[] Chosen(ParseResult given, Fleet fleet) => _fleetOptions.Chosen(given, fleet);

    /// <summary>The fleet's and those of --network. The command's messages get them too.</summary>
    public NodeNames Names(ParseResult given, NamesOption option)
    {
        var fleet = Fleet(given);
        var names = option.Read(given).With(fleet?.Names.All ?? []);
        Messages.Legend = Messages.Legend with { Names = names };
        return names;
    }

    /// <summary>The key on the frame link, or null for the signed link.</summary>
    public SecurityAssociation? Association(ParseResult given) =>
        OneNode(given, cfdp: null) is { } node ? node.Association : _frames.Association(given, ReadKey(given));

    /// <summary>Opens the command link, runs a procedure over it, and closes it.</summary>
    public void WithStation(ParseResult given, Action<GroundStation> procedure, CfdpSettings? cfdp = null)
    {
        if (OneNode(given, cfdp) is { } node)
        {
            Connect(node, procedure);
            return;
        }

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
        if (OneNode(given, cfdp) is { } node)
        {
            Connect(node with { Association = key }, procedure);
            return;
        }

        var frames = new StationFrames(_frames.Settings(given), key);
        Connect(given, cfdp, (radio, settings) => procedure(new GroundStation(radio, frames, settings)));
    }

    private static bool IsGiven(ParseResult given, Option option) => given.GetResult(option) is { Implicit: false };

    private static void Connect(FleetNode node, Action<GroundStation> procedure)
    {
        using var link = new NodeLink(node);
        _ = link.Status();
        procedure(link.Station);
    }

    /// <summary>Null with --to.</summary>
    private FleetNode? OneNode(ParseResult given, CfdpSettings? cfdp)
    {
        if (Fleet(given, cfdp) is not { } fleet)
            return null;
        return Chosen(given, fleet) is [var node]
            ? node
            : throw new UsageException("this command is for one node, so --fleet needs one --node");
    }

    private FleetNode Adjusted(FleetNode node, ParseResult given, CfdpSettings? cfdp)
    {
        var settings = node.Settings;
        if (IsGiven(given, _lightTimeS))
            settings = settings with { LightTimeS = given.GetValue(_lightTimeS) };
        if (IsGiven(given, _timeoutS))
            settings = settings with { PatienceS = given.GetValue(_timeoutS) };
        if (IsGiven(given, _rateKbps))
            settings = settings with { RateBitsPerS = BitsPerKbit * given.GetValue(_rateKbps) };
        if (cfdp is not null && cfdp != CfdpSettings.Default)
            settings = settings with { Cfdp = cfdp };
        return node with { Settings = settings };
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

        return InputFile.ParseKey(path, LinkKey.Parse);
    }
}

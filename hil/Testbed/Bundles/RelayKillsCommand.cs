using System.CommandLine;
using Fsw.UserInput;

namespace Fsw.Testbed.Bundles;

internal sealed class RelayKillsCommand() : RelayCommand("relay-kills", Description)
{
    private const string Description =
        "Send bundles through a real daemon over links that lose datagrams, and kill it at random moments.";

    private readonly Option<int> _kills = CommandLine.Number(
        "--kills",
        "How often to kill the relay",
        least: 0,
        most: 100_000,
        byDefault: 50
    );
    private readonly Option<double> _loss = CommandLine.Number(
        "--loss",
        "The share of datagrams that is lost",
        least: 0,
        most: 0.5,
        byDefault: 0.05
    );

    protected override IEnumerable<Symbol> Options => [_kills, _loss];

    protected override IEnumerable<(string Name, double Value)> Measure(
        ParseResult given,
        RelayTrials trials,
        ulong seed
    )
    {
        var settings = new RigSettings(
            PayloadBytes: 20_000,
            SegmentBytes: 1400,
            WindowBytes: 4 * Units.BytesPerMib,
            LossShare: given.GetValue(_loss),
            Seed: seed
        );
        return trials.Kills(settings, given.GetValue(_kills));
    }
}

using System.CommandLine;
using Fsw.UserInput;

namespace Fsw.Testbed.Bundles;

internal sealed class BundleMemoryCommand() : RelayCommand("bundle-memory", Description)
{
    private const string Description =
        "Fill a real daemon's store with small bundles, and measure the memory that each costs.";

    private readonly Option<int> _bundles = CommandLine.Number(
        "--bundles",
        "How many to store",
        least: 1,
        most: 20_000_000,
        byDefault: 1_000_000
    );

    protected override IEnumerable<Symbol> Options => [_bundles];

    protected override IEnumerable<(string Name, double Value)> Measure(
        ParseResult given,
        RelayTrials trials,
        ulong seed
    )
    {
        var settings = new RigSettings(
            PayloadBytes: 16,
            SegmentBytes: 64_000,
            WindowBytes: Units.BytesPerMib,
            Seed: seed
        );
        return trials.Memory(settings, given.GetValue(_bundles));
    }
}

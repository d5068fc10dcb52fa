using System.CommandLine;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed.Pointing;

internal sealed class RetargetCommand
{
    private readonly Figures _figures = new();
    private readonly Option<int> _count = CommandLine.Number(
        "--count",
        "How many retargets to fly",
        least: 2,
        most: 1_000_000,
        byDefault: 1000
    );
    private readonly Option<double> _blindRateHz = CommandLine.Number(
        "--blind-rate-hz",
        "The control rate until the detector has a signal, after which it is 1 kHz",
        least: 10,
        most: RetargetTrial.TrackingRateHz,
        byDefault: 50.0
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "retarget",
            "Fly random changes of partner, and compare each lock with the scheduler's time for it.",
            "hil/run.sh retarget --seed 1 --json",
            [_count, _blindRateHz, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private void Run(ParseResult given)
    {
        var trials = Fly(given);
        (string, double)[] figures =
        [
            .. RetargetTrial.Summarise(trials),
            ("blindRateHz", given.GetValue(_blindRateHz)),
            ("trackingRateHz", RetargetTrial.TrackingRateHz),
        ];
        _figures.Print(given, figures);
    }

    private RetargetTrial[] Fly(ParseResult given)
    {
        int count = given.GetValue(_count);
        double blindRateHz = given.GetValue(_blindRateHz);
        using var bar = new ProgressBar("retargeting");
        return RetargetTrial.FlyMany(count, _figures.Seed(given), blindRateHz, bar.Show);
    }
}

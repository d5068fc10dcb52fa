using System.CommandLine;
using Fsw.Astro.Arithmetic;
using Fsw.Ground;
using Fsw.Hal.Pat;
using Fsw.UserInput;

namespace Fsw.Testbed.Pointing;

internal sealed class ControlStepCommand
{
    private const int BeaconlessLinkS = 330;
    private const int BeaconLinkS = 120;

    private readonly Figures _figures = new();

    public Command Create()
    {
        var command = CommandLine.Command(
            "control-step",
            "Time one step of the PAT controller at 1 kHz, as it slews, searches and tracks in each mode.",
            "hil/run.sh control-step --json",
            _figures.Options
        );
        return command.Doing(Run);
    }

    private void Run(ParseResult given)
    {
        using var bar = ProgressBar.Start("measuring");
        ulong seed = _figures.Seed(given);
        var retarget = new RetargetDraws(seed).Draw(new SeededRandom(seed), isDeepSpace: false);

        // The sensors are recorded first and played back, so that the plant's cost stays out of the timing.
        var wide = StepCosts.Of(RecordedTerminal.OfRetarget(retarget, seed));
        var beaconless = StepCosts.Of(RecordedTerminal.OfLink(SampleLink.Beaconless(BeaconlessLinkS), seed));

        // The Moon is near enough for the station to track while its beacon is still lit.
        var beaconEnds = RecordedTerminal.OfLink(SampleLink.BeaconToMoon(BeaconLinkS), seed);
        var spacecraft = StepCosts.Of(beaconEnds[0]);
        var station = StepCosts.Of(beaconEnds[1]);
        _figures.Print(
            given,
            ("steps", wide.Steps),
            ("slewingMicroseconds", wide.MeanMicroseconds(PatState.Slewing)),
            ("acquiringMicroseconds", wide.MeanMicroseconds(PatState.Acquiring)),
            ("trackingMicroseconds", wide.MeanMicroseconds(PatState.Tracking)),
            ("allocatedBytes", wide.AllocatedBytes),
            ("beaconlessAcquiringMicroseconds", beaconless.MeanMicroseconds(PatState.Acquiring)),
            ("beaconlessTrackingMicroseconds", beaconless.MeanMicroseconds(PatState.Tracking)),
            ("beaconlessAllocatedBytes", beaconless.AllocatedBytes),
            ("beaconAcquiringMicroseconds", spacecraft.MeanMicroseconds(PatState.Acquiring)),
            ("beaconTrackingMicroseconds", spacecraft.MeanMicroseconds(PatState.Tracking)),
            ("beaconAllocatedBytes", spacecraft.AllocatedBytes),
            ("litBeaconAcquiringMicroseconds", station.MeanMicroseconds(PatState.Acquiring)),
            ("litBeaconTrackingMicroseconds", station.MeanMicroseconds(PatState.Tracking)),
            ("litBeaconAllocatedBytes", station.AllocatedBytes)
        );
    }
}

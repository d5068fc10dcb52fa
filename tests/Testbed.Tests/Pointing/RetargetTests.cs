using Fsw.Support;

namespace Fsw.Testbed.Tests.Pointing;

public class RetargetTests
{
    [Fact]
    public void Random_retargets_lock_on_time_track_within_a_microradian_and_keep_clear_of_the_Sun()
    {
        var figures = Scenarios.Figures("retarget", "--count", "400", "--seed", "7");
        Assert.InRange(figures["lockedOnTimePercent"], 99, 100);
        Assert.InRange(figures["trackingRmsMicrorad"], 0.1, 1);
        Assert.InRange(figures["openLoopJitterMicrorad"], 20, 25);
        Assert.Equal((0, 0), (figures["keepOutViolations"], figures["faults"]));
        Assert.InRange(figures["sunDetours"], 1, 400);
    }
}

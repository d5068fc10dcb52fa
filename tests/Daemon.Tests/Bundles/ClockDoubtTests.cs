using System.Collections.Concurrent;
using System.Net;
using Fsw.BundleAgent;
using Fsw.Daemon.Bundles;
using Fsw.Daemon.Host;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Tests.Bundles;

/// <summary>The bundle service tells its agent when the clock may be fast.</summary>
public class ClockDoubtTests
{
    private const double YearS = 365 * 86_400;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>A clock that is a year fast, from the start or after a step, deletes no stored bundle.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fast_clock_pauses_expiry(bool isFastAtStart)
    {
        using var folder = new ScratchFolder();
        StoreABundle(folder.Path);
        var systemTime = SamplePlans.Epoch.PlusSeconds(isFastAtStart ? YearS : 0);
        var clock = new FlightClock(Libc.MonotonicNs, () => systemTime);
        ConcurrentQueue<Message> events = [];
        var local = new IPEndPoint(IPAddress.Loopback, 0);
        var config = new BundleConfig(new(), folder.Path, local, null, null, new Dictionary<long, IPEndPoint>());
        var watchdog = new Watchdog(_ => { }, _ => { });

        using (var service = new BundleService(config, node: 1, clock, inLockstep: false, watchdog, events.Enqueue))
        {
            service.Start();
            Assert.True(SpinWait.SpinUntil(() => service.HeldMbit is not null, Patience));
            systemTime = SamplePlans.Epoch.PlusSeconds(YearS);
            clock.FollowStepS();
            Assert.True(SpinWait.SpinUntil(() => !events.IsEmpty, Patience));
        }

        Assert.Equal(Events.ExpiryPaused, Assert.Single(events).Type);
        using var disk = new FolderDisk(folder.Path);
        using var agent = new Agent(new(), new(1), disk, SamplePlans.Epoch);
        Assert.Equal(1, agent.Store.Bundles);
    }

    private static void StoreABundle(string folder)
    {
        using var disk = new FolderDisk(folder);
        using var agent = new Agent(new(), new(1), disk, SamplePlans.Epoch);
        agent.TrySend(new(2, 1), [1]);
        agent.Flush();
    }
}

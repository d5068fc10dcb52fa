using Fsw.Daemon.Host;

namespace Fsw.Daemon.Tests.Host;

public class SchedulingLoopTests
{
    /// <summary>The rests alone hold the scheduler to its share. A busy machine can only make them longer.</summary>
    [Fact]
    public void After_each_slice_it_rests_for_the_rest_of_its_share()
    {
        using var stop = new CancellationTokenSource();
        var job = new Job(stop);
        long startNs = Libc.MonotonicNs();
        SchedulingLoop.Run(() => job, cpuShare: 0.25, new("scheduling", 1), stop.Token);
        long elapsedNs = Libc.MonotonicNs() - startNs;
        Assert.InRange(job.WorkedNs, 1, elapsedNs / 4);
    }

    private sealed class Job(CancellationTokenSource stop) : ISlicedJob
    {
        private int _slices;

        public long WorkedNs { get; private set; }

        public bool IsDone => false;

        public void RunSlice(long steps)
        {
            long startNs = Libc.MonotonicNs();
            Thread.Sleep(2);
            WorkedNs += Libc.MonotonicNs() - startNs;
            _slices++;
            if (_slices == 10)
                stop.Cancel();
        }
    }
}

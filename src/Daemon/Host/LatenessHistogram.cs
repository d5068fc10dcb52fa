namespace Fsw.Daemon.Host;

/// <summary>How late a loop's steps have been. One thread adds to it and another reports, with no lock.</summary>
internal sealed class LatenessHistogram
{
    private const int BucketMicroseconds = 10;

    // The last also holds all that is later still.
    private const int Buckets = 5000;

    // One step in this many may be later than the 99th percentile.
    private const int StepsPerOutlier = 100;

    private readonly int[] _counts = new int[Buckets];
    private readonly int[] _reportedCounts = new int[Buckets];

    public void Add(long lateMicroseconds)
    {
        long bucket = Math.Min(lateMicroseconds / BucketMicroseconds, Buckets - 1);
        _counts[bucket]++;
    }

    /// <summary>The lateness since the last call, each figure rounded up to its bucket, or 0 with no steps.</summary>
    public (int Percentile99Microseconds, int WorstMicroseconds) TakeFresh()
    {
        int[] fresh = new int[Buckets];
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            fresh[bucket] = _counts[bucket] - _reportedCounts[bucket];
            _reportedCounts[bucket] += fresh[bucket];
        }

        int worst = Array.FindLastIndex(fresh, count => count > 0);
        long outliersLeft = fresh.Sum(count => (long)count) / StepsPerOutlier;
        int percentile = worst;
        while (percentile > 0 && fresh[percentile] <= outliersLeft)
        {
            outliersLeft -= fresh[percentile];
            percentile--;
        }

        return (TopOf(percentile), TopOf(worst));
    }

    private static int TopOf(int bucket) => (bucket + 1) * BucketMicroseconds;
}

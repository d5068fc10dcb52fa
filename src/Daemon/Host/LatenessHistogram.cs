namespace Fsw.Daemon.Host;

/// <summary>How late a loop's steps have been. One thread adds to it and another reports, with no lock.</summary>
internal sealed class LatenessHistogram
{
    private const int BucketMicroseconds = 10;

    // The last also holds all that is later still.
    private const int Buckets = 5000;

    // The last whose top a report can hold.
    private const int MaxBucket = (int.MaxValue / BucketMicroseconds) - 1;

    // One step in this many may be later than the 99th percentile.
    private const int StepsPerOutlier = 100;

    private readonly int[] _counts = new int[Buckets];
    private readonly int[] _reportedCounts = new int[Buckets];

    // The bucket that the latest step would have had, if there were no last one.
    private int _worstBucket;

    public void Add(long lateMicroseconds)
    {
        int bucket = (int)Math.Min(lateMicroseconds / BucketMicroseconds, MaxBucket);
        if (bucket >= Buckets && bucket > _worstBucket)
            _worstBucket = bucket;
        _counts[Math.Min(bucket, Buckets - 1)]++;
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

        if (worst == Buckets - 1)
        {
            int beyondLast = Interlocked.Exchange(ref _worstBucket, 0);
            worst = Math.Max(worst, beyondLast);
        }

        return (TopOf(percentile), TopOf(worst));
    }

    private static int TopOf(int bucket) => (bucket + 1) * BucketMicroseconds;
}

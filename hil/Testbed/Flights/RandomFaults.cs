using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Testbed.Flights;

/// <summary>Draws the faults of a flight from its seed.</summary>
internal static class RandomFaults
{
    // Keeps these draws apart from others that use the same seed.
    private const ulong SeedSalt = 0xFA017;

    // These are hours of a plan that lasts a day. In any other plan they are the same shares of its length.
    private const int EarliestStartHours = 1;
    private const int LatestStartHours = 21;
    private const int MinLengthHours = 1;
    private const int MaxLengthHours = 6;

    // The ground announces one fault in this many, some time after it starts.
    private const int FaultsPerAnnouncement = 4;
    private const int AnnouncementDelayS = 600;

    private static readonly (FaultKind Kind, NodeRole Role)[] Wanted =
    [
        (FaultKind.Cloud, NodeRole.Ground),
        (FaultKind.Cloud, NodeRole.Ground),
        (FaultKind.Device, NodeRole.Relay),
        (FaultKind.Device, NodeRole.Source),
        (FaultKind.Silence, NodeRole.Source),
    ];

    /// <summary>
    /// In the order of their starts. A fault is left out if the plan has no node that it could strike.
    /// </summary>
    public static Fault[] Draw(Plan plan, ulong seed)
    {
        var random = new SeededRandom(seed ^ SeedSalt);
        List<Fault> faults = [];
        foreach (var (kind, role) in Wanted)
        {
            Node[] candidates = [.. plan.Nodes.Where(node => node.Role == role)];
            if (candidates.Length == 0)
                continue;
            var fault = DrawOne(kind, candidates, plan.HorizonS, random);
            faults.Add(fault);
        }

        return [.. faults.OrderBy(fault => fault.Outage.StartS)];
    }

    private static Fault DrawOne(FaultKind kind, Node[] candidates, int horizonS, SeededRandom random)
    {
        int chosen = random.Below(candidates.Length);
        var node = candidates[chosen];
        double startHours = random.Between(EarliestStartHours, LatestStartHours);
        double lengthHours = random.Between(MinLengthHours, MaxLengthHours);
        int? terminal = null;
        if (kind == FaultKind.Device)
            terminal = random.Below(node.Terminals);
        bool isAnnounced = random.OneIn(FaultsPerAnnouncement);

        int startS = (int)(horizonS * startHours / Units.HoursPerDay);
        int lengthS = (int)(horizonS * lengthHours / Units.HoursPerDay);
        var outage = new Outage(node.Id, terminal, startS, startS + lengthS);
        return new(kind, outage, isAnnounced ? startS + AnnouncementDelayS : null);
    }
}

namespace Fsw.Ground.ContactPlans.Zones;

/// <summary>A table's time zone: an offset from UTC, a region with its summer time, or only a name.</summary>
public sealed class ClockZone
{
    public const string Expected = "an offset such as UTC-7 or +02:00, or a region such as Europe/Madrid";

    private readonly TimeSpan? _offset;
    private readonly TimeZoneInfo? _region;

    /// <summary>With no offset and no region, it is a name such as "local", which does not settle the time.</summary>
    internal ClockZone(string name, TimeSpan? offset = null, TimeZoneInfo? region = null)
    {
        Name = name;
        _offset = offset;
        _region = region;
    }

    internal static ClockZone Utc { get; } = new("UTC", TimeSpan.Zero);

    /// <summary>As it was written.</summary>
    internal string Name { get; }

    internal bool IsKnown => _offset is not null || _region is not null;

    internal bool IsUtc => _offset == TimeSpan.Zero;

    /// <summary>Null unless the text names one zone beyond doubt.</summary>
    public static ClockZone? Parse(string text) => ZoneNames.Named(text) is { IsKnown: true } zone ? zone : null;

    public override string ToString()
    {
        if (_offset is not { } offset || !Name.All(char.IsLetter) || IsUtc)
            return Name;
        return $"{Name} (UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm})";
    }

    /// <summary>
    /// What several names of one clock come to. "Local" and "UTC-7" explain each other, but "local" and "UTC" do not.
    /// </summary>
    internal static ClockZone? Agreed(IReadOnlyList<ClockZone> zones)
    {
        if (zones.Count == 0)
            return null;
        ClockZone[] known = [.. zones.Where(zone => zone.IsKnown).DistinctBy(zone => (zone._offset, zone._region))];
        if (known is [var only] && (!only.IsUtc || zones.All(zone => zone.IsKnown)))
            return only;
        return new(string.Join(" or ", zones.Select(zone => zone.Name).Distinct()));
    }

    /// <summary>
    /// The Unix times at which the zone's clocks show a time, which is counted as if they showed UTC. Where summer time
    /// starts or ends, there are none or two.
    /// </summary>
    internal double[] UnixSecondsOf(double shownS)
    {
        if (_offset is { } offset)
            return [shownS - offset.TotalSeconds];

        // The offsets of the day before and the day after are all that can apply.
        double[] nearS = [shownS - TimeSpan.SecondsPerDay, shownS + TimeSpan.SecondsPerDay];
        var offsetsS = nearS.Select(OffsetAtS).Distinct();
        var fitting = offsetsS.Where(offsetS => OffsetAtS(shownS - offsetS) == offsetS);
        return [.. fitting.Select(offsetS => shownS - offsetS)];
    }

    private double OffsetAtS(double unixS)
    {
        long inRangeS = (long)Math.Clamp(unixS, 0, DateTimeOffset.MaxValue.ToUnixTimeSeconds());
        return _region!.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds(inRangeS)).TotalSeconds;
    }
}

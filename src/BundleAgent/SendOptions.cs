using Fsw.Astro;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent;

/// <summary>How a payload is sent.</summary>
public sealed record SendOptions
{
    private const double WeekS = 7 * 86_400;
    private const int MaxHopLimit = 255;

    public static SendOptions Default { get; } = new();

    /// <summary>The service number of the endpoint that it comes from, and that status reports go to.</summary>
    public long SourceService { get; init; } = 1;

    public double LifetimeS { get; init; } = WeekS;

    public Priority Priority { get; init; } = Priority.Normal;

    /// <summary>
    /// When it is wanted. It then goes as expedited, ahead of those that are due later or have no deadline. A bundle
    /// that is late is still delivered.
    /// </summary>
    public Instant? Due { get; init; }

    /// <summary>The status reports that are wanted, and whether fragmenting is forbidden.</summary>
    public BundleControls Controls { get; init; }

    /// <summary>None counts as the default, since a primary block must have a CRC.</summary>
    public CrcType Crc { get; init; } = CrcType.Castagnoli;

    /// <summary>From 1 to 255. Any other counts as the nearer of these.</summary>
    public int HopLimit { get; init; } = 32;

    internal int LegalHopLimit => Math.Clamp(HopLimit, 1, MaxHopLimit);

    internal Priority SentPriority => Due is null ? Priority : Priority.Expedited;

    internal long? DueMs => Due is { } due ? DtnTime.Ms(due) : null;

    /// <summary>Where status reports go, if not to the source.</summary>
    internal Endpoint? ReportTo { get; init; }

    internal PrimaryBlock ToPrimaryBlock(Endpoint node, Endpoint destination, long createdMs, ulong sequence)
    {
        // Nothing is reported about an administrative record (RFC 9171 section 4.2.3).
        bool isAdministrative = (Controls & BundleControls.IsAdministrative) != 0;
        var controls = isAdministrative ? Controls & ~BundleControls.AllReports : Controls;
        var crc = Crc == CrcType.None ? CrcType.Castagnoli : Crc;

        var source = node with { Service = SourceService };
        bool wantsReports = (controls & BundleControls.AllReports) != 0;
        var reportTo = wantsReports ? ReportTo ?? source : Endpoint.None;
        long lifetimeMs = (long)(LifetimeS * DtnTime.MsPerS);
        return new(controls, crc, destination, source, reportTo, createdMs, sequence, lifetimeMs);
    }
}

using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent;

/// <summary>How a payload is sent.</summary>
public sealed record SendOptions
{
    private const double WeekS = 7 * 86_400;

    public static SendOptions Default { get; } = new();

    /// <summary>The service number of the endpoint that it comes from, and that status reports go to.</summary>
    public long SourceService { get; init; } = 1;

    public double LifetimeS { get; init; } = WeekS;

    public Priority Priority { get; init; } = Priority.Normal;

    /// <summary>The status reports that are wanted, and whether fragmenting is forbidden.</summary>
    public BundleControls Controls { get; init; }

    public CrcType Crc { get; init; } = CrcType.Castagnoli;

    public int HopLimit { get; init; } = 32;

    internal PrimaryBlock ToPrimaryBlock(long node, Endpoint destination, long createdMs, ulong sequence)
    {
        var source = new Endpoint(node, SourceService);
        bool wantsReports = (Controls & BundleControls.AllReports) != 0;
        var reportTo = wantsReports ? source : Endpoint.None;
        long lifetimeMs = (long)(LifetimeS * DtnTime.MsPerS);
        return new(Controls, Crc, destination, source, reportTo, createdMs, sequence, lifetimeMs);
    }
}

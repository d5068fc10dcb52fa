using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>Fingerprints of the bundles last taken, by which a second copy is known. It forgets, so a copy can slip through.</summary>
internal sealed class RecentBundles
{
    private const int Ways = 4;
    private const int Sets = 1 << 15;

    private ulong[]? _prints;

    /// <summary>
    /// Null if a copy cannot be told from the bundle itself coming round again, which must not be dropped. In transit
    /// only the hop count tells them apart.
    /// </summary>
    public static ulong? Fingerprint(Bundle bundle, bool endsHere)
    {
        var primary = bundle.Primary;
        if (primary.Source.IsNone || (!endsHere && bundle.Hops is null))
            return null;
        ulong print = 0;
        foreach (char letter in primary.Source.Name ?? "")
            print = Mix(print, letter);
        ReadOnlySpan<long> parts =
        [
            primary.Source.Node,
            primary.Source.Service,
            primary.CreatedMs,
            (long)primary.Sequence,
            primary.IsFragment ? primary.FragmentOffset : -1,
            bundle.Payload.Length,
            endsHere ? -1 : (long)bundle.Hops.GetValueOrDefault().Count,
        ];
        foreach (long part in parts)
            print = Mix(print, (ulong)part);
        return print | (1UL << 63);
    }

    public bool Contains(ulong print) => _prints is not null && SetOf(print).Contains(print);

    public void Add(ulong print)
    {
        var set = SetOf(print);
        set[..^1].CopyTo(set[1..]);
        set[0] = print;
    }

    public void Clear() => _prints = null;

    private static ulong Mix(ulong print, ulong part)
    {
        print = (print ^ part) * 0x9E3779B97F4A7C15;
        print = (print ^ (print >> 32)) * 0xD6E8FEB86659FD93;
        return (print ^ (print >> 29)) + 1;
    }

    private Span<ulong> SetOf(ulong print) =>
        (_prints ??= new ulong[Sets * Ways]).AsSpan((int)(print % Sets) * Ways, Ways);
}

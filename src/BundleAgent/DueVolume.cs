using Fsw.Astro;

namespace Fsw.BundleAgent;

/// <summary>The bundles that wait to be forwarded with one destination and one deadline.</summary>
/// <param name="Destination">The number of a node or a group.</param>
public sealed record DueVolume(long Destination, Instant Due, double Bytes);

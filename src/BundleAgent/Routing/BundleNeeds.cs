using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>What a bundle needs of a route, in routing's units.</summary>
internal static class BundleNeeds
{
    // The allowance for the block that forwarding adds, and for LTP's headers at their worst.
    private const int FixedOverheadBytes = 48;
    private const int BytesPerOverheadByte = 80;

    /// <summary>Its share of a contact, which SABR calls its estimated volume consumption.</summary>
    public static long VolumeBytes(in StoredBundle bundle) => VolumeBytes(bundle.Place.Bytes);

    public static long VolumeBytes(int bundleBytes) =>
        bundleBytes + FixedOverheadBytes + (bundleBytes / BytesPerOverheadByte);

    public static double ExpiresS(in StoredBundle bundle) => UnixTime.Seconds(DtnTime.At(bundle.ExpiresMs));
}

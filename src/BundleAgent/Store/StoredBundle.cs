using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

/// <param name="Bytes">The bundle's, without the record's header.</param>
internal readonly record struct RecordPlace(int Log, int Offset, int Bytes);

/// <summary>
/// All that memory holds of a stored bundle: 48 bytes, with no reference for the collector to follow. It moves from
/// queue to queue.
/// </summary>
internal struct StoredBundle
{
    /// <summary>The due time of a bundle that has none, which sorts last.</summary>
    public const uint NeverDue = uint.MaxValue;

    public RecordPlace Place;

    /// <summary>
    /// The number of the route that it is booked on, while it waits for that route's first contact. Once it has left,
    /// the number's complement, which is negative.
    /// </summary>
    public int Route;

    /// <summary>The number of a node or a group.</summary>
    public long Destination;

    /// <summary>The node that it should not go straight back to, or 0.</summary>
    public long PreviousNode;
    public long ExpiresMs;

    /// <summary>When it is wanted, in whole seconds of DTN time.</summary>
    public uint DueS;

    /// <summary>Stands for the neighbours that it is set aside for, or is 0.</summary>
    public ushort RefusalMark;
    public Priority Priority;
    private Traits _traits;

    [Flags]
    private enum Traits : byte
    {
        IsFragment = 1,
        MayFragment = 2,
        WantsReports = 4,
    }

    public bool IsFragment
    {
        readonly get => _traits.HasFlag(Traits.IsFragment);
        init => _traits = With(Traits.IsFragment, value);
    }

    public bool MayFragment
    {
        readonly get => _traits.HasFlag(Traits.MayFragment);
        init => _traits = With(Traits.MayFragment, value);
    }

    public bool WantsReports
    {
        readonly get => _traits.HasFlag(Traits.WantsReports);
        init => _traits = With(Traits.WantsReports, value);
    }

    public static uint DueSecond(long? dueMs) =>
        dueMs is null ? NeverDue : (uint)Math.Min(dueMs.Value / DtnTime.MsPerS, NeverDue);

    private readonly Traits With(Traits trait, bool isSet) => isSet ? _traits | trait : _traits & ~trait;
}

/// <summary>Says whether a bundle stays in its queue, and may move its record.</summary>
internal delegate bool BundleFilter(ref StoredBundle bundle);

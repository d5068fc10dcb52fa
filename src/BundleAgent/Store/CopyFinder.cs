using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

/// <summary>
/// Finds, as the logs are read back, the copies that a compaction made before a power cut kept it from releasing their
/// originals. If both stayed, both would be moved, and each further cut would double the store.
/// </summary>
internal sealed class CopyFinder
{
    // Only a record in a sparse log is ever moved, so no other is remembered.
    private readonly Dictionary<(long ArrivedMs, uint Crc), (LogFile Log, RecordPlace Place)> _movable = [];
    private readonly ByteBuffer _buffer = new();

    /// <summary>Says whether an earlier record, which is held, has the same bundle and time of arrival.</summary>
    public bool IsCopy(LogFile log, RecordPlace place, long arrivedMs, ReadOnlySpan<byte> bundle)
    {
        if (_movable.Count == 0 && !log.IsSparse)
            return false;

        var key = (arrivedMs, Checksums.Crc32C(bundle));
        if (_movable.TryGetValue(key, out var earlier))
        {
            bool isSound = earlier.Log.TryRead(earlier.Place, _buffer, out _, out var original);
            return isSound && original.Span.SequenceEqual(bundle);
        }

        if (log.IsSparse)
            _movable[key] = (log, place);
        return false;
    }
}

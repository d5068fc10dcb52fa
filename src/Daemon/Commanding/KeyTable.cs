using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Commanding;

/// <summary>
/// The working keys of the frame link: those that are configured or have been loaded, less those that have been
/// retired. Any thread may call <see cref="Find"/>.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>No command leaves it without a working key.</item>
/// <item>A change is stored before it takes effect.</item>
/// <item>No command gives an SPI a second key, or a key a second SPI. Counters, and so IVs, go by SPI.</item>
/// </list>
/// </remarks>
internal sealed class KeyTable
{
    public const int MaxWorkingKeys = 16;

    private const double RereadPeriodS = 5;

    private readonly FrameLinkSettings _settings;
    private readonly KeyFiles _files;
    private readonly Action<Message> _raise;
    private volatile SecurityAssociation[] _working;

    // Null while the disk cannot be read.
    private StoredKeys? _stored;
    private double _rereadAtS;

    public KeyTable(FrameLinkSettings settings, KeyFiles files, Action<Message> raise)
    {
        _settings = settings;
        _files = files;
        _raise = raise;
        _working = [.. settings.Keys];
        if (TryRead() is { } error)
            raise(LinkMessages.KeysLost.With(error.Message));
    }

    public IReadOnlyList<SecurityAssociation> Working => _working;

    /// <summary>The key of what goes unasked to the telemetry address. It passes on when it is retired.</summary>
    public SecurityAssociation? TelemetryKey
    {
        get
        {
            int spi = _settings.TelemetrySpi;
            foreach (var retired in _stored?.Retired ?? [])
            {
                if (retired.Spi == spi && Find(spi) is null)
                    spi = retired.Successor;
            }

            // A key that is missing is no reason to send in clear.
            return Find(spi) ?? _working.FirstOrDefault(key => key.Service == SecurityService.Gcm);
        }
    }

    public SecurityAssociation? Find(int spi) => Array.Find(_working, key => key.Spi == spi);

    public void Tick(double monotonicS)
    {
        if (_stored is not null || monotonicS < _rereadAtS)
            return;
        _rereadAtS = monotonicS + RereadPeriodS;
        TryRead();
    }

    /// <exception cref="IOException">The disk still cannot be read, so no key may be changed.</exception>
    public StoredKeys ReadIfUnread() => _stored ?? Follow(_files.Read());

    /// <summary>The same key again changes nothing.</summary>
    public void Load(SecurityAssociation key)
    {
        var stored = ReadIfUnread();
        if (Find(key.Spi) is { } present)
        {
            if (present.Fingerprint != key.Fingerprint || present.Service != key.Service)
                throw new InvalidDataException($"SPI {key.Spi} has another key or service; choose an unused SPI");
            return;
        }

        if (stored.Retired.Any(retired => retired.Spi == key.Spi))
            throw new InvalidDataException($"SPI {key.Spi} has been retired; choose an unused SPI");
        var known = _working.Select(other => other.Fingerprint).Concat(stored.Retired.Select(old => old.Fingerprint));
        if (known.Contains(key.Fingerprint))
            throw new InvalidDataException("the key is or was that of another SPI; make a new one");
        if (_working.Length >= MaxWorkingKeys)
            throw new InvalidDataException($"{_working.Length} keys work, limit {MaxWorkingKeys}; retire one");

        Store(stored with { Loaded = [.. stored.Loaded, key] });
        _raise(LinkMessages.KeyLoaded.With(key.Spi, key.Service, key.Fingerprint));
    }

    /// <summary>A key that is already retired stays so.</summary>
    /// <param name="successor">The key under which the command came, which shows that the ground has it.</param>
    public void Retire(int spi, SecurityAssociation successor)
    {
        var stored = ReadIfUnread();
        if (spi == successor.Spi)
            throw new InvalidDataException($"key {spi} can only be retired by a command under another key");
        if (Find(spi) is not { } key)
        {
            if (stored.Retired.All(retired => retired.Spi != spi))
                throw new InvalidDataException($"there is no key {spi}");
            return;
        }

        SecurityAssociation[] kept = [.. stored.Loaded.Where(loaded => loaded.Spi != spi)];
        Store(new StoredKeys(kept, [.. stored.Retired, new RetiredKey(spi, key.Fingerprint, successor.Spi)]));
        Invariant.Check(Find(successor.Spi) is not null, "retiring one key has ended another");
        _raise(LinkMessages.KeyRetired.With(spi, successor.Spi));
    }

    private IOException? TryRead()
    {
        try
        {
            ReadIfUnread();
            return null;
        }
        catch (IOException error)
        {
            return error;
        }
    }

    private void Store(StoredKeys stored)
    {
        _files.Write(stored);
        Follow(stored);
    }

    // A configured key goes before a loaded one with its SPI, so that whoever can edit the file can always get in.
    private StoredKeys Follow(StoredKeys stored)
    {
        bool IsRetired(SecurityAssociation key) =>
            stored.Retired.Any(retired => retired.Spi == key.Spi && retired.Fingerprint == key.Fingerprint);

        _stored = stored;
        _working = [.. _settings.Keys.Concat(stored.Loaded).Where(key => !IsRetired(key)).DistinctBy(key => key.Spi)];
        return stored;
    }
}

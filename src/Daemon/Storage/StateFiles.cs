using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>
/// Reads and replaces the state folder's sealed files, and raises an event for each that fails. It remembers those
/// that the disk would not give, since they may be whole.
/// </summary>
/// <remarks>Once a file from a later version has been seen, nothing is written.</remarks>
internal sealed class StateFiles(IDisk disk, Action<Message> raise)
{
    private const int MaxFileBytes = 4 * PlanLimits.PackedBytes;

    // By each file that the disk would not give, how often it has been tried again.
    private readonly Dictionary<string, int> _retriesByUnread = [];
    private string? _newerFileName;

    public bool HasUnread => _retriesByUnread.Count > 0;

    public bool IsUnread(string name) => _retriesByUnread.ContainsKey(name);

    /// <summary>Null for a file that the disk has not refused.</summary>
    public int? RetriesOf(string name) => _retriesByUnread.TryGetValue(name, out int retries) ? retries : null;

    /// <exception cref="IOException">The folder cannot be read.</exception>
    public IReadOnlyList<string> List() => disk.List();

    /// <summary>Gives null for a file that is absent, and for one that cannot be used, which raises an event.</summary>
    /// <param name="cause">Why a file cannot be used, or null.</param>
    public T? Read<T>(string name, SealedFile frame, Func<byte[], T?> decode, out string? cause)
        where T : class
    {
        cause = null;
        _retriesByUnread.Remove(name);
        try
        {
            byte[]? file = disk.ReadAll(name, MaxFileBytes);
            if (file is null)
                return null;
            if (frame.IsNewer(file))
                _newerFileName = name;
            return decode(file);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            if (error is IOException)
                _retriesByUnread[name] = 0;
            cause = error.Message;
            raise(Events.FileCorrupt.With(name, cause));
            return null;
        }
    }

    /// <summary>Tries each unread file again, and says whether the disk now gives any.</summary>
    public bool RetryUnread()
    {
        bool hasRecovered = false;
        foreach (string name in _retriesByUnread.Keys.ToArray())
        {
            if (!CanRead(name))
            {
                _retriesByUnread[name]++;
                continue;
            }

            _retriesByUnread.Remove(name);
            raise(Events.FileRecovered.With(name));
            hasRecovered = true;
        }

        return hasRecovered;
    }

    /// <param name="isRetry">A failure has been reported already, and raises no further event.</param>
    /// <exception cref="IOException">The file has its old content, or its new content and that is not safe.</exception>
    public void Write(string name, byte[] content, bool isRetry = false)
    {
        try
        {
            if (_newerFileName is not null)
            {
                throw new IOException(
                    $"{_newerFileName} is from a later version of fswd, so the store is left as it is"
                );
            }

            disk.Replace(name, content);
            _retriesByUnread.Remove(name);
        }
        catch (IOException error)
        {
            if (!isRetry)
                raise(Events.StorageFailed.With(name, error.Message));
            throw;
        }
    }

    public void Delete(string name)
    {
        disk.Delete(name);
        _retriesByUnread.Remove(name);
    }

    private bool CanRead(string name)
    {
        try
        {
            disk.ReadAll(name, MaxFileBytes);
            return true;
        }
        catch (InvalidDataException)
        {
            // The read that follows reports it as damaged.
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}

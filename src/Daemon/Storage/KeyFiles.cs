using Fsw.BundleAgent.Store;
using Fsw.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>The stored keys, in two copies. The first is always written first, so it is never the older.</summary>
internal sealed class KeyFiles(IDisk disk, Action<Message> raise)
{
    /// <summary>The name of every file that holds keys starts with this.</summary>
    public const string Name = "keys";

    // Enough to retire every SPI.
    private const int MaxFileBytes = 1 << 21;

    private static readonly string[] Names = [Name, Name + ".copy"];

    /// <summary>Takes the first whole copy, and mends the other. With none, it says so and gives no keys.</summary>
    /// <exception cref="IOException">There may be keys that cannot be read, and must not be lost.</exception>
    public StoredKeys Read()
    {
        var first = ReadCopy(Names[0]);
        var second = ReadCopy(Names[1]);
        Copy[] copies = [first, second];
        var whole = copies.FirstOrDefault(copy => copy.Keys is not null);
        if (whole?.Keys is null)
            return WithoutWholeCopy(copies);

        foreach (var copy in copies.Where(copy => copy.Fault is not null))
            raise(Events.FileCorrupt.With(copy.Name, $"{copy.Fault!.Message}; its twin is whole"));
        var stale = copies.FirstOrDefault(copy => !copy.Bytes.AsSpan().SequenceEqual(whole.Bytes));
        if (stale is { Fault: not IOException })
            Mend(stale.Name, whole.Bytes);
        return whole.Keys;
    }

    /// <summary>Once this returns, the loss of either copy loses nothing.</summary>
    public void Write(StoredKeys keys)
    {
        byte[] file = keys.Encode();
        foreach (string name in Names)
            disk.Replace(name, file);
    }

    private StoredKeys WithoutWholeCopy(Copy[] copies)
    {
        Exception[] faults = [.. copies.Select(copy => copy.Fault).OfType<Exception>()];
        if (faults.OfType<IOException>().FirstOrDefault() is { } unreadable)
            throw unreadable;
        if (faults.Length > 0)
            raise(LinkMessages.KeysLost.With(faults[0].Message));
        return StoredKeys.None;
    }

    private Copy ReadCopy(string name)
    {
        try
        {
            byte[]? bytes = disk.ReadAll(name, MaxFileBytes);
            if (bytes is null)
                return new(name, [], Keys: null, Fault: null);
            if (StoredKeys.Frame.IsNewer(bytes))
                throw new IOException("the key file is from a later version of the daemon");
            return new(name, bytes, StoredKeys.Decode(bytes), Fault: null);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return new(name, [], Keys: null, error);
        }
    }

    private void Mend(string name, byte[] file)
    {
        try
        {
            disk.Replace(name, file);
        }
        catch (IOException error)
        {
            raise(Events.StorageFailed.With(name, error.Message));
        }
    }

    /// <summary>One that is missing has neither keys nor a fault.</summary>
    private sealed record Copy(string Name, byte[] Bytes, StoredKeys? Keys, Exception? Fault);
}

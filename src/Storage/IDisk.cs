// The namespace is the one that these types were released in.
namespace Fsw.BundleAgent.Store;

/// <summary>
/// One folder of a disk that may lose power at any instant. A write is safe only once its file is synced, and a new,
/// renamed or deleted name only once the folder is. Any call can throw an <see cref="IOException"/>.
/// </summary>
public interface IDisk
{
    /// <summary>
    /// Whether a cut may spoil all of a sector that is being written, with the bytes in it that were synced before.
    /// A disk that does not say is taken to, which is safe and costs only room.
    /// </summary>
    bool DamagesSectors => true;

    IReadOnlyList<string> List();

    /// <summary>Creates the file if there is none.</summary>
    IDiskFile Open(string name);

    /// <summary>Replaces any file that has the new name, in one step.</summary>
    void Rename(string name, string newName);

    /// <summary>Does nothing if there is no such file.</summary>
    void Delete(string name);

    void SyncFolder();
}

public interface IDiskFile : IDisposable
{
    long Length { get; }

    /// <summary>Fills the buffer unless the file ends first, and says how much it read.</summary>
    int Read(long offset, Span<byte> buffer);

    void Write(long offset, ReadOnlySpan<byte> bytes);

    void Truncate(long length);

    void Sync();
}

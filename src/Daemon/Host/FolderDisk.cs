using Fsw.BundleAgent.Store;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>A real folder, which one process at a time may have.</summary>
public sealed class FolderDisk : IDisk, IDisposable
{
    private readonly string _folder;
    private readonly SafeFileHandle _folderHandle;
    private readonly SafeFileHandle _lock;

    public FolderDisk(string folder)
    {
        _folder = Directory.CreateDirectory(folder).FullName;
        _lock = File.OpenHandle(PathOf("lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        int descriptor = Libc.Open(_folder, Libc.CloseOnExec);
        _folderHandle = Libc.Own(descriptor, _folder);
    }

    /// <summary>Is called whenever a file is opened.</summary>
    public Action? Opening { get; init; }

    public IReadOnlyList<string> List()
    {
        string[] paths = Permitted(() => Directory.GetFiles(_folder));
        return Array.ConvertAll(paths, path => Path.GetFileName(path));
    }

    public IDiskFile Open(string name)
    {
        Opening?.Invoke();
        var handle = Permitted(() =>
            File.OpenHandle(PathOf(name), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite)
        );
        return new RealFile(handle, name);
    }

    public void Rename(string name, string newName) =>
        Permitted(() => File.Move(PathOf(name), PathOf(newName), overwrite: true));

    public void Delete(string name) => Permitted(() => File.Delete(PathOf(name)));

    public void SyncFolder() => Libc.Sync(_folderHandle, _folder);

    public void Dispose()
    {
        _folderHandle.Dispose();
        _lock.Dispose();
    }

    private static void Permitted(Action act) =>
        Permitted(() =>
        {
            act();
            return true;
        });

    // To the flight logic a missing permission is one more way for a disk to fail.
    private static T Permitted<T>(Func<T> act)
    {
        try
        {
            return act();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException(error.Message, error);
        }
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private sealed class RealFile(SafeFileHandle handle, string name) : IDiskFile
    {
        public long Length => RandomAccess.GetLength(handle);

        public int Read(long offset, Span<byte> buffer)
        {
            int filled = 0;
            while (filled < buffer.Length)
            {
                int readBytes = RandomAccess.Read(handle, buffer[filled..], offset + filled);
                if (readBytes == 0)
                    break;
                filled += readBytes;
            }

            return filled;
        }

        public void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            try
            {
                RandomAccess.Write(handle, bytes, offset);
            }
            catch (ArgumentOutOfRangeException error) when (offset >= 0)
            {
                // This is how .NET reports a file that has reached the size limit.
                throw new IOException($"{name}: the file is too large", error);
            }
        }

        public void Truncate(long length) => RandomAccess.SetLength(handle, length);

        // RandomAccess.FlushToDisk would hide a failure.
        public void Sync() => Libc.Sync(handle, name);

        public void Dispose() => handle.Dispose();
    }
}

using Fsw.BundleAgent.Store;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>
/// A real folder, which one process at a time may have. While it cannot be made, read or written, the calls that need
/// that throw an <see cref="IOException"/>. They work again once the fault has gone.
/// </summary>
public sealed class FolderDisk : IDisk, IDisposable
{
    private readonly string _folder;
    private readonly FolderClaim _claim;

    /// <exception cref="IOException">Another process has the folder. No other fault is thrown here.</exception>
    public FolderDisk(string folder)
    {
        _folder = Path.GetFullPath(folder);
        _claim = new FolderClaim(_folder);
        try
        {
            Permitted(_claim.Renew);
        }
        catch (IOException error) when (!FolderClaim.MeansTaken(error))
        {
            // Every call tries again, and gives the cause.
        }
    }

    /// <summary>Is called whenever a file is opened.</summary>
    public Action? Opening { get; init; }

    /// <summary>Linux writes whole pages, and few drives promise to finish one when the power goes.</summary>
    public bool DamagesSectors => true;

    public IReadOnlyList<string> List()
    {
        Permitted(_claim.Renew);
        string[] paths = Permitted(() => Directory.GetFiles(_folder));
        return Array.ConvertAll(paths, path => Path.GetFileName(path));
    }

    /// <summary>A file that cannot be written is opened to be read.</summary>
    public IDiskFile Open(string name)
    {
        Opening?.Invoke();
        return new RealFile(PathOf(name), name);
    }

    public void Rename(string name, string newName) =>
        Permitted(() => File.Move(PathOf(name), PathOf(newName), overwrite: true));

    public void Delete(string name) => Permitted(() => File.Delete(PathOf(name)));

    public void SyncFolder()
    {
        Permitted(_claim.Renew);
        using var handle = FolderClaim.OpenFolder(_folder);
        Libc.Sync(handle, _folder);
    }

    public void Dispose() => _claim.Dispose();

    /// <exception cref="IOException">No file can be made in the folder.</exception>
    internal void CheckWritable()
    {
        Permitted(_claim.Renew);
        _claim.CheckWritable();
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

    /// <summary>No file is touched until the folder is this process's.</summary>
    private string PathOf(string name)
    {
        Permitted(_claim.Renew);
        return Path.Combine(_folder, name);
    }

    private sealed class RealFile : IDiskFile
    {
        private readonly string _path;
        private readonly string _name;
        private readonly SafeFileHandle _readable;

        // Null while the file could only be opened to be read.
        private SafeFileHandle? _writable;

        public RealFile(string path, string name)
        {
            _path = path;
            _name = name;
            try
            {
                _readable = Writable;
            }
            catch (IOException) when (File.Exists(path))
            {
                _readable = OpenHandle(FileMode.Open, FileAccess.Read);
            }
        }

        public long Length => RandomAccess.GetLength(_readable);

        private SafeFileHandle Writable => _writable ??= OpenHandle(FileMode.OpenOrCreate, FileAccess.ReadWrite);

        public int Read(long offset, Span<byte> buffer)
        {
            int filled = 0;
            while (filled < buffer.Length)
            {
                int readBytes = RandomAccess.Read(_readable, buffer[filled..], offset + filled);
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
                RandomAccess.Write(Writable, bytes, offset);
            }
            catch (ArgumentOutOfRangeException error) when (offset >= 0)
            {
                // This is how .NET reports a file that has reached the size limit.
                throw new IOException($"{_name}: the file is too large", error);
            }
            catch (UnauthorizedAccessException error)
            {
                throw new IOException(error.Message, error);
            }
        }

        public void Truncate(long length) => Permitted(() => RandomAccess.SetLength(Writable, length));

        // RandomAccess.FlushToDisk would hide a failure.
        public void Sync() => Libc.Sync(_readable, _name);

        public void Dispose()
        {
            _readable.Dispose();
            _writable?.Dispose();
        }

        private SafeFileHandle OpenHandle(FileMode mode, FileAccess access) =>
            Permitted(() => File.OpenHandle(_path, mode, access, FileShare.ReadWrite));
    }
}

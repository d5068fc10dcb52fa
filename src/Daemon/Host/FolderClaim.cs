using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>
/// Keeps other processes out of a folder. It locks the folder itself, which needs no leave to write, and the file
/// "lock" in it, which is all that the first release looks at. Any thread may call it.
/// </summary>
internal sealed partial class FolderClaim(string folder) : IDisposable
{
    // LOCK_EX | LOCK_NB, and W_OK
    private const int ExclusiveWithoutWait = 2 | 4;
    private const int MayWrite = 2;

    private readonly string _lockPath = Path.Combine(folder, "lock");
    private readonly Lock _renewing = new();
    private SafeFileHandle? _folderLock;
    private SafeFileHandle? _fileLock;

    /// <summary>Whether it means that another process has the folder. .NET gives the errno as the code.</summary>
    public static bool MeansTaken(IOException error) => error.HResult == Libc.WouldBlock;

    public static SafeFileHandle OpenFolder(string path)
    {
        int descriptor = Libc.Open(path, Libc.CloseOnExec);
        return Libc.Own(descriptor, path);
    }

    /// <summary>Makes the folder and takes it, unless this process has it. It may have been deleted since.</summary>
    public void Renew()
    {
        lock (_renewing)
        {
            if (_fileLock is not null && File.Exists(_lockPath))
                return;

            Dispose();
            Directory.CreateDirectory(folder);
            _folderLock = LockFolder();
            _fileLock = LockFile();
        }
    }

    /// <exception cref="IOException">No file can be made in the folder.</exception>
    public void CheckWritable()
    {
        if (access(folder, MayWrite) != 0)
            throw Libc.LastError(folder);
    }

    public void Dispose()
    {
        _folderLock?.Dispose();
        _fileLock?.Dispose();
        _folderLock = null;
        _fileLock = null;
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int flock(SafeHandle handle, int operation);

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int access(string path, int mode);

    private SafeFileHandle LockFolder()
    {
        var handle = OpenFolder(folder);
        int status = flock(handle, ExclusiveWithoutWait);

        // A file system that cannot lock a folder is left to the file.
        if (status == 0 || Marshal.GetLastPInvokeError() != Libc.WouldBlock)
            return handle;
        handle.Dispose();
        throw new IOException($"{folder} is being used by another process", Libc.WouldBlock);
    }

    /// <summary>Null if there is no such file, and the disk will not make one.</summary>
    private SafeFileHandle? LockFile() =>
        TryLockFile(FileMode.OpenOrCreate, FileAccess.ReadWrite) ?? TryLockFile(FileMode.Open, FileAccess.Read);

    private SafeFileHandle? TryLockFile(FileMode mode, FileAccess fileAccess)
    {
        try
        {
            return File.OpenHandle(_lockPath, mode, fileAccess, FileShare.None);
        }
        catch (IOException error) when (MeansTaken(error))
        {
            Dispose();
            throw;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

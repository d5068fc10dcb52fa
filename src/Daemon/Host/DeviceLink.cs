using System.IO.Pipelines;
using System.Runtime.InteropServices;
using Fsw.Hal.Devices;

namespace Fsw.Daemon.Host;

/// <summary>
/// A TCP or serial stream for the pointing loop. A thread of its own does the connecting, which can take seconds.
/// </summary>
internal sealed class DeviceLink : IDeviceLink, IDisposable
{
    private const int RetryMs = 200;
    private const int MaxUnconnectedWaitMs = 5;
    private const int MinReadBytes = 512;

    // What would pass this is left out whole.
    private const int MaxUnsentBytes = 1024;

    // A driver that has left this much unread has lost its place.
    private const int MaxUnreadBytes = 1 << 16;

    private static readonly PipeOptions InputOptions = new(
        readerScheduler: PipeScheduler.Inline,
        writerScheduler: PipeScheduler.Inline,
        pauseWriterThreshold: MaxUnreadBytes,
        useSynchronizationContext: false
    );

    private readonly Pipe _pipe = new(InputOptions);
    private readonly SemaphoreSlim _connectionWanted = new(1);
    private readonly byte[] _unsent = new byte[MaxUnsentBytes];

    // What the connecting thread has opened, until the pointing loop takes it.
    private volatile Opened? _offered;
    private volatile bool _isDisposed;
    private Opened? _open;
    private int _unsentBytes;
    private int _connections;

    /// <param name="complain">Told why the device cannot be reached, once for each cause in a row.</param>
    public DeviceLink(DeviceAddress address, Action<string> complain)
    {
        var connecting = Threads.Create("connect", () => KeepConnecting(address, complain));
        connecting.Start();
    }

    public int Connection => _open is null ? 0 : _connections;

    public PipeReader Input => _pipe.Reader;

    public void Pump()
    {
        if (_open is null)
            TakeOffered();
        if (_open is null)
            return;

        bool isSound = TryRead(_open.Handle);
        if (!isSound)
            Reconnect();
    }

    public void Send(ReadOnlySpan<byte> bytes)
    {
        if (_open is null)
            return;

        if (_unsentBytes + bytes.Length <= MaxUnsentBytes)
        {
            bytes.CopyTo(_unsent.AsSpan(_unsentBytes));
            _unsentBytes += bytes.Length;
        }

        int writtenBytes = (int)Libc.Write(_open.Handle, _unsent, _unsentBytes);
        if (writtenBytes < 0)
        {
            if (!IsLastErrorPassing())
                Reconnect();
            return;
        }

        _unsentBytes -= writtenBytes;
        _unsent.AsSpan(writtenBytes, _unsentBytes).CopyTo(_unsent);
    }

    public void Reconnect()
    {
        if (_open is null)
            return;

        _open.Owner.Dispose();
        _open = null;
        _unsentBytes = 0;
        _pipe.Writer.Complete();
        _pipe.Reader.Complete();
        _pipe.Reset();
        _connectionWanted.Release();
    }

    /// <summary>Waits until there may be something to pump.</summary>
    public void Wait(int timeoutMs)
    {
        if (_open is null)
            Thread.Sleep(Math.Min(timeoutMs, MaxUnconnectedWaitMs));
        else
            Libc.WaitReadable(_open.Handle, timeoutMs);
    }

    public void Dispose()
    {
        _isDisposed = true;
        Reconnect();
        _offered?.Owner.Dispose();
    }

    private static bool IsLastErrorPassing() => Marshal.GetLastPInvokeError() is Libc.WouldBlock or Libc.Interrupted;

    private void TakeOffered()
    {
        if (_offered is not { } offered)
            return;

        _open = offered;
        _offered = null;
        _connections++;
    }

    /// <summary>Moves what has arrived into the pipe. False if the stream has ended, or the pipe is full.</summary>
    private bool TryRead(SafeHandle handle)
    {
        var room = _pipe.Writer.GetSpan(MinReadBytes);
        int readBytes = (int)Libc.Read(handle, room, room.Length);
        if (readBytes <= 0)
            return readBytes < 0 && IsLastErrorPassing();

        _pipe.Writer.Advance(readBytes);
        var flush = _pipe.Writer.FlushAsync();
        return flush.IsCompletedSuccessfully && !flush.Result.IsCompleted;
    }

    private void KeepConnecting(DeviceAddress address, Action<string> complain)
    {
        string? lastCause = null;
        _connectionWanted.Wait();
        while (!_isDisposed)
        {
            try
            {
                var (handle, owner) = address.Open();
                _offered = new Opened(handle, owner);
                lastCause = null;
                _connectionWanted.Wait();
            }
            catch (IOException error)
            {
                if (error.Message != lastCause)
                    complain(error.Message);
                lastCause = error.Message;
            }

            Thread.Sleep(RetryMs);
        }
    }

    private sealed record Opened(SafeHandle Handle, IDisposable Owner);
}

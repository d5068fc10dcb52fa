using System.IO.Pipelines;
using System.Runtime.InteropServices;
using Fsw.Hal.Devices;

namespace Fsw.Daemon.Host;

/// <summary>
/// A TCP or serial stream for the pointing loop. A thread of its own opens and closes it, which can take seconds.
/// </summary>
internal sealed class DeviceLink : IDeviceLink, IDisposable
{
    /// <summary>The most that one step reads: over 500 of a bench's frames.</summary>
    public const int MaxPumpBytes = 1 << 16;

    private const int RetryMs = 200;
    private const int MaxUnconnectedWaitMs = 5;
    private const int MinReadBytes = 512;

    // What would pass this is left out whole.
    private const int MaxUnsentBytes = 1024;

    // About three of a bench's frames. A sound serial adapter holds up to that for a moment.
    private const int MaxFlowingBytes = 256;

    // A driver that has left this much unread has lost its place.
    private const int MaxUnreadBytes = 2 * MaxPumpBytes;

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
    private volatile DeviceStream? _offered;

    // What the pointing loop has given up, until the connecting thread has closed it.
    private volatile DeviceStream? _dropped;
    private volatile bool _isDisposed;
    private DeviceStream? _open;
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

    public bool HasMoreInput { get; private set; }

    public bool IsOutputClogged => _open is not null && _unsentBytes + _open.UnsentBytes > MaxFlowingBytes;

    public void Pump()
    {
        if (_open is null)
            TakeOffered();
        if (_open is null)
            return;

        bool isSound = TryRead(_open.Handle) && TryWriteUnsent(_open.Handle);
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

        bool isSound = TryWriteUnsent(_open.Handle);
        if (!isSound)
            Reconnect();
    }

    public void DiscardOutput()
    {
        if (_open is null)
            return;

        _unsentBytes = 0;
        bool isDiscarded = _open.TryDiscardUnsent();
        if (!isDiscarded)
            Reconnect();
    }

    public void Reconnect()
    {
        if (_open is null)
            return;

        // Closing a serial line waits for its output to drain.
        _dropped = _open;
        _open = null;
        HasMoreInput = false;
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
        _open?.Dispose();
        _open = null;
        _offered?.Dispose();
        _connectionWanted.Release();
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
        int pumpedBytes = 0;
        int readBytes = 0;
        while (pumpedBytes < MaxPumpBytes)
        {
            var room = _pipe.Writer.GetSpan(MinReadBytes);
            readBytes = (int)Libc.Read(handle, room, room.Length);
            if (readBytes <= 0)
                break;
            _pipe.Writer.Advance(readBytes);
            pumpedBytes += readBytes;
        }

        // The end of a stream is left for the next step to find, so that its last words are heard.
        HasMoreInput = readBytes > 0;
        if (pumpedBytes == 0)
            return readBytes < 0 && IsLastErrorPassing();

        var flush = _pipe.Writer.FlushAsync();
        return flush.IsCompletedSuccessfully && !flush.Result.IsCompleted;
    }

    /// <summary>Hands the system as much as it takes. False if the stream has ended.</summary>
    private bool TryWriteUnsent(SafeHandle handle)
    {
        if (_unsentBytes == 0)
            return true;

        int writtenBytes = (int)Libc.Write(handle, _unsent, _unsentBytes);
        if (writtenBytes < 0)
            return IsLastErrorPassing();

        _unsentBytes -= writtenBytes;
        _unsent.AsSpan(writtenBytes, _unsentBytes).CopyTo(_unsent);
        return true;
    }

    private void KeepConnecting(DeviceAddress address, Action<string> complain)
    {
        string? lastCause = null;
        _connectionWanted.Wait();
        while (!_isDisposed)
        {
            try
            {
                _offered = address.Open();
                lastCause = null;
                _connectionWanted.Wait();
                _dropped?.Dispose();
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
}

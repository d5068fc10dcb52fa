using System.IO.Pipelines;
using System.Runtime.InteropServices;
using Fsw.Hal.Devices;

namespace Fsw.Daemon.Host;

/// <summary>A TCP or serial stream for the pointing loop. A thread of its own does the connecting, which can take seconds.</summary>
internal sealed class DeviceLink : IDeviceLink, IDisposable
{
    private const int RetryMs = 200;

    // A driver that has left this much unread has lost its place.
    private const int MostUnreadBytes = 1 << 16;

    private readonly Pipe _pipe = new(
        new(
            readerScheduler: PipeScheduler.Inline,
            writerScheduler: PipeScheduler.Inline,
            pauseWriterThreshold: MostUnreadBytes,
            useSynchronizationContext: false
        )
    );
    private readonly SemaphoreSlim _wanted = new(1);
    private readonly byte[] _unsent = new byte[1024];
    private volatile Opened? _offered;
    private volatile bool _isDisposed;
    private Opened? _open;
    private int _unsentBytes;
    private int _connections;

    /// <param name="complain">Told why the device cannot be reached, once for each cause in a row.</param>
    public DeviceLink(DeviceAddress address, Action<string> complain) =>
        new Thread(() => KeepConnecting(address, complain)) { IsBackground = true, Name = "connect" }.Start();

    public int Connection => _open is null ? 0 : _connections;

    public PipeReader Input => _pipe.Reader;

    public void Pump()
    {
        if (_open is null && _offered is { } offered)
            (_open, _offered, _connections) = (offered, null, _connections + 1);
        if (_open is null)
            return;
        var room = _pipe.Writer.GetSpan(512);
        nint read = Libc.Read(_open.Handle, room, room.Length);
        bool broken = read == 0 || (read < 0 && !IsPassing());
        _pipe.Writer.Advance((int)Math.Max(0, read));
        if (broken || (read > 0 && !Flush()))
            Reconnect();
    }

    public void Send(ReadOnlySpan<byte> bytes)
    {
        if (_open is null)
            return;
        if (bytes.TryCopyTo(_unsent.AsSpan(_unsentBytes)))
            _unsentBytes += bytes.Length;
        int written = (int)Libc.Write(_open.Handle, _unsent, _unsentBytes);
        if (written >= 0)
            _unsent.AsSpan(written, _unsentBytes -= written).CopyTo(_unsent);
        else if (!IsPassing())
            Reconnect();
    }

    public void Reconnect()
    {
        if (_open is null)
            return;
        _open.Owner.Dispose();
        (_open, _unsentBytes) = (null, 0);
        _pipe.Writer.Complete();
        _pipe.Reader.Complete();
        _pipe.Reset();
        _wanted.Release();
    }

    /// <summary>Waits until there may be something to pump.</summary>
    public void Wait(int timeoutMs)
    {
        if (_open is null)
            Thread.Sleep(Math.Min(timeoutMs, 5));
        else
            Libc.WaitReadable(_open.Handle, timeoutMs);
    }

    public void Dispose()
    {
        _isDisposed = true;
        Reconnect();
        _offered?.Owner.Dispose();
    }

    private static bool IsPassing() => Marshal.GetLastPInvokeError() is Libc.WouldBlock or Libc.Interrupted;

    private bool Flush()
    {
        var flush = _pipe.Writer.FlushAsync();
        return flush.IsCompletedSuccessfully && !flush.Result.IsCompleted;
    }

    private void KeepConnecting(DeviceAddress address, Action<string> complain)
    {
        string? lastCause = null;
        for (_wanted.Wait(); !_isDisposed; Thread.Sleep(RetryMs))
        {
            try
            {
                var (handle, owner) = address.Open();
                (_offered, lastCause) = (new(handle, owner), null);
                _wanted.Wait();
            }
            catch (IOException error)
            {
                if (error.Message != lastCause)
                    complain(lastCause = error.Message);
            }
        }
    }

    private sealed record Opened(SafeHandle Handle, IDisposable Owner);
}

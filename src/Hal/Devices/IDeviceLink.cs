using System.IO.Pipelines;

namespace Fsw.Hal.Devices;

/// <summary>A byte stream to a device. No call waits, and a link that breaks reconnects by itself.</summary>
public interface IDeviceLink
{
    /// <summary>
    /// Counts the connections made so far, and is 0 while there is none. A driver starts over when it changes.
    /// </summary>
    int Connection { get; }

    /// <summary>What has arrived on this connection, as of the last <see cref="Pump"/>.</summary>
    PipeReader Input { get; }

    void Pump();

    /// <summary>Sends all of the bytes, or drops them if the device is not taking any.</summary>
    void Send(ReadOnlySpan<byte> bytes);

    /// <summary>Drops the connection, because the device has stopped making sense.</summary>
    void Reconnect();
}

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

    /// <summary>Whether the last <see cref="Pump"/> stopped at its limit, short of the newest input.</summary>
    bool HasMoreInput => false;

    /// <summary>Whether what is sent now would wait behind more than a few frames.</summary>
    bool IsOutputClogged => false;

    /// <summary>Takes in all that has arrived, up to a limit that keeps a step short.</summary>
    void Pump();

    /// <summary>Sends all of the bytes, or drops them if the device is not taking any.</summary>
    void Send(ReadOnlySpan<byte> bytes);

    /// <summary>Throws away what has not left yet, even if that costs the connection.</summary>
    void DiscardOutput() => Reconnect();

    /// <summary>Drops the connection, because the device has stopped making sense.</summary>
    void Reconnect();
}

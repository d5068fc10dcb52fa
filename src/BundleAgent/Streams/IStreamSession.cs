using System.Buffers;

namespace Fsw.BundleAgent.Streams;

/// <summary>
/// One end of a protocol over a byte stream. Disposing it gives back to the agent whatever the other end has not
/// acknowledged.
/// </summary>
public interface IStreamSession : IDisposable
{
    /// <summary>The most that one call to write puts out, give or take a message.</summary>
    const int WriteBytes = 1 << 19;

    /// <summary>Whether the stream should be closed once its output has gone.</summary>
    bool IsOver { get; }

    /// <summary>Whether it has left a whole message unread, so that no more should be received for now.</summary>
    bool IsBlocked { get; }

    /// <summary>Takes the whole messages from the start of the input.</summary>
    /// <exception cref="InvalidDataException">
    /// The other end has broken the protocol. The session is over, and may have last words to write.
    /// </exception>
    void Read(ref ReadOnlySequence<byte> input, double monotonicS);

    /// <summary>Writes what is due. Call it when what it last wrote has gone.</summary>
    void Write(IBufferWriter<byte> output, double monotonicS);
}

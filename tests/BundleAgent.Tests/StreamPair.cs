using System.Buffers;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Tests;

/// <summary>Two sessions on one stream, which hands bytes over in pieces that cut through messages.</summary>
internal sealed class StreamPair(IStreamSession first, IStreamSession second)
{
    private readonly byte[][] _unread =
    [
        [],
        [],
    ];

    public List<(bool IsFromFirst, byte[] Bytes)> Written { get; } = [];

    public static byte[] Output(IStreamSession session, double monotonicS = 0)
    {
        var output = new ArrayBufferWriter<byte>();
        session.Write(output, monotonicS);
        return output.WrittenSpan.ToArray();
    }

    /// <summary>Gives what the session has left unread.</summary>
    public static byte[] Input(IStreamSession session, byte[] bytes, double monotonicS = 0)
    {
        var input = new ReadOnlySequence<byte>(bytes);
        session.Read(ref input, monotonicS);
        return input.ToArray();
    }

    public void Exchange(double monotonicS)
    {
        foreach (var (from, to, way) in new[] { (first, second, 0), (second, first, 1) })
        {
            foreach (byte[] piece in Output(from, monotonicS).Chunk(997))
            {
                Written.Add((way == 0, piece));
                _unread[way] = Input(to, [.. _unread[way], .. piece], monotonicS);
            }
        }
    }
}

using System.Buffers.Binary;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;

namespace Fsw.Testbed.Constellations;

/// <summary>Numbers each payload, and keeps account of those that were acknowledged and those that arrived whole.</summary>
public sealed class BundleLedger(int payloadBytes)
{
    private readonly byte[] _payload =
    [
        .. Mark,
        .. Enumerable.Range(0, payloadBytes - Mark.Length).Select(at => (byte)(at % 251)),
    ];
    private readonly HashSet<int> _acknowledged = [];
    private readonly HashSet<int> _arrived = [];
    private int _made;

    public int Acknowledged => _acknowledged.Count;

    public int Missing => _acknowledged.Count(number => !_arrived.Contains(number));

    private static ReadOnlySpan<byte> Mark => "payload no. "u8;

    /// <summary>The number of the payload that starts somewhere in some bytes, or null.</summary>
    public static int? NumberIn(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf(Mark) is >= 0 and var at && bytes.Length >= at + Mark.Length + sizeof(int)
            ? BinaryPrimitives.ReadInt32BigEndian(bytes[(at + Mark.Length)..])
            : null;

    public bool TrySend(Agent agent, Endpoint destination)
    {
        int number = _made++;
        return agent.TrySend(destination, Payload(number), settled: isDurable =>
            _ = isDurable && _acknowledged.Add(number)
        );
    }

    /// <summary>Takes what an agent has for an endpoint, and tells of each payload that comes for the first time.</summary>
    public void Collect(Agent agent, Endpoint endpoint, Action<int>? arrived = null)
    {
        while (agent.TryDeliver(endpoint, out var delivery))
        {
            if (
                NumberIn(delivery.Payload.Span) is int number
                && delivery.Payload.Span.SequenceEqual(Payload(number))
                && _arrived.Add(number)
            )
            {
                arrived?.Invoke(number);
            }

            agent.Acknowledge(delivery);
        }
    }

    private byte[] Payload(int number)
    {
        BinaryPrimitives.WriteInt32BigEndian(_payload.AsSpan(Mark.Length), number);
        return _payload;
    }
}

using System.Buffers.Binary;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Numbers each payload, and keeps account of those that were acknowledged and those that arrived whole.
/// </summary>
public sealed class BundleLedger(int payloadBytes)
{
    /// <summary>Room for the mark and the number.</summary>
    internal const int MinPayloadBytes = 16;

    // A payload is the mark, its number, and then a pattern that repeats after this many bytes.
    private const int PatternBytes = 251;

    private readonly byte[] _payload = [.. Mark, .. Pattern(payloadBytes - Mark.Length)];
    private readonly HashSet<int> _acknowledged = [];
    private readonly HashSet<int> _arrived = [];

    // By number.
    private readonly List<int> _lengths = [];

    public int Acknowledged => _acknowledged.Count;

    /// <summary>How many were acknowledged and have not arrived.</summary>
    public int Missing => _acknowledged.Count(number => !_arrived.Contains(number));

    private static ReadOnlySpan<byte> Mark => "payload no. "u8;

    /// <summary>The number of the payload that starts somewhere in some bytes, or null.</summary>
    public static int? NumberIn(ReadOnlySpan<byte> bytes)
    {
        int markAt = bytes.IndexOf(Mark);
        if (markAt < 0)
            return null;
        var afterMark = bytes[(markAt + Mark.Length)..];
        if (afterMark.Length < sizeof(int))
            return null;
        return BinaryPrimitives.ReadInt32BigEndian(afterMark);
    }

    public bool TrySend(Agent agent, Endpoint destination) =>
        Send(agent, destination, SendOptions.Default, payloadBytes) is not null;

    /// <summary>Gives the payload's number, or null if the agent did not take it.</summary>
    /// <param name="bytes">No more than the ledger's own size of payload.</param>
    internal int? Send(Agent agent, Endpoint destination, SendOptions options, int bytes)
    {
        int number = _lengths.Count;
        _lengths.Add(bytes);
        var payload = WritePayload(number);
        bool isTaken = agent.TrySend(destination, payload, options, settled: isDurable => Settle(number, isDurable));
        return isTaken ? number : null;
    }

    /// <summary>
    /// Takes what an agent has for an endpoint, and tells of each payload that comes for the first time.
    /// </summary>
    public void Collect(Agent agent, Endpoint endpoint, Action<int>? arrived = null)
    {
        while (agent.TryDeliver(endpoint, out var delivery))
        {
            Count(delivery.Payload.Span, arrived);
            agent.Acknowledge(delivery);
        }
    }

    private static IEnumerable<byte> Pattern(int bytes) =>
        Enumerable.Range(0, bytes).Select(at => (byte)(at % PatternBytes));

    private void Settle(int number, bool isDurable)
    {
        if (isDurable)
            _acknowledged.Add(number);
    }

    private void Count(ReadOnlySpan<byte> payload, Action<int>? arrived)
    {
        if (NumberIn(payload) is not int number || (uint)number >= _lengths.Count)
            return;
        var expected = WritePayload(number);
        if (!payload.SequenceEqual(expected))
            return;
        bool isFirstCopy = _arrived.Add(number);
        if (isFirstCopy)
            arrived?.Invoke(number);
    }

    /// <summary>All payloads share one buffer, so this one lasts only until the next call.</summary>
    private ReadOnlySpan<byte> WritePayload(int number)
    {
        BinaryPrimitives.WriteInt32BigEndian(_payload.AsSpan(Mark.Length), number);
        return _payload.AsSpan(0, _lengths[number]);
    }
}

using Fsw.Astro;
using Fsw.Ttc.Station;

namespace Fsw.Fuzz;

/// <summary>A ground station's radio, on which time passes only while there is nothing to receive.</summary>
/// <param name="answer">Gives what comes down for each packet that goes up.</param>
internal sealed class ScriptedRadio(Instant start, Func<byte[], IEnumerable<byte[]>> answer) : IRadio
{
    // Every wait moves the time on, or a station's patience would never end.
    private const double MinWaitS = 1e-3;

    private readonly Queue<byte[]> _down = [];

    public string Name => "the fuzzer";

    public Instant Now { get; private set; } = start;

    public void Send(byte[] packet)
    {
        foreach (byte[] down in answer(packet))
            _down.Enqueue(down);
    }

    public byte[]? Receive(double waitS)
    {
        if (_down.TryDequeue(out byte[]? packet))
            return packet;
        Now = Now.PlusSeconds(Math.Max(MinWaitS, waitS));
        return null;
    }
}

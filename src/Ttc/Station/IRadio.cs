using Fsw.Astro;

namespace Fsw.Ttc.Station;

/// <summary>The ground's end of the command link. It may lose, repeat and reorder packets.</summary>
public interface IRadio
{
    /// <summary>Names the far end in errors.</summary>
    string Name { get; }

    /// <summary>Never steps back.</summary>
    Instant Now { get; }

    void Send(byte[] packet);

    /// <summary>The next packet, or null if none comes in time.</summary>
    byte[]? Receive(double waitS);
}

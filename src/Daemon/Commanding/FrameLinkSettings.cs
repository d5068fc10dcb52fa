using Fsw.Ttc.Frames;

namespace Fsw.Daemon.Commanding;

/// <summary>What the flight logic needs to know of its frame link.</summary>
/// <param name="Keys">Those of the configuration, each with an SPI of its own.</param>
/// <param name="TelemetrySpi">The key of what goes unasked to <see cref="Telemetry"/>.</param>
internal sealed record FrameLinkSettings(
    FrameSettings Frames,
    IReadOnlyList<SecurityAssociation> Keys,
    int TelemetrySpi
)
{
    /// <summary>Takes the frames of events and periodic reports, and those for a stock ground system.</summary>
    public IReturnPath? Telemetry { get; init; }

    /// <summary>Whether the signed link is off, as long as a key works here.</summary>
    public bool IsOnlyLink { get; init; }

    /// <summary>What of the configuration could not be done.</summary>
    public IReadOnlyList<string> Faults { get; init; } = [];
}

namespace Fsw.Ttc.Frames;

/// <summary>The managed parameters of the frame link, on which both ends must agree.</summary>
public sealed record FrameSettings
{
    public const int MaxSpacecraftId = 1023;
    public const int MaxTcChannel = 63;
    public const int MaxTmChannel = 7;
    public const int MinTmFrameBytes = 64;
    public const int MaxTmFrameBytes = 2048;

    public int SpacecraftId { get; init; } = 1;

    /// <summary>The virtual channel of all that goes up.</summary>
    public int TcChannel { get; init; }

    /// <summary>Whether TC frames have a segment header.</summary>
    public bool HasSegmentHeader { get; init; }

    /// <summary>The virtual channel of reports and events.</summary>
    public int TmChannel { get; init; }

    /// <summary>The virtual channel of CFDP going down. A PUS ground system cannot read it among its packets.</summary>
    public int TmFileChannel { get; init; } = 1;

    /// <summary>By default, what a Reed-Solomon code block of depth 5 holds.</summary>
    public int TmFrameBytes { get; init; } = 1115;
}

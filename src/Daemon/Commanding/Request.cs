using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>A command that has been accepted, and is owed a verdict.</summary>
/// <param name="Now">The node's time when it arrived.</param>
/// <param name="MonotonicS">The same moment, on a clock that never steps.</param>
internal sealed record Request(uint Id, Message Command, IReturnPath Path, Instant Now, double MonotonicS)
{
    public required Answer Answer { get; init; }

    /// <summary>The channel whose key it came under.</summary>
    public required int Channel { get; init; }
}

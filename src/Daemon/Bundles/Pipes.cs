using System.IO.Pipelines;
using Fsw.Astro;

namespace Fsw.Daemon.Bundles;

internal static class Pipes
{
    /// <summary>Shows the reader what has been written, on a pipe that never makes its writer wait.</summary>
    public static void Publish(this PipeWriter writer)
    {
        var flush = writer.FlushAsync();
        Invariant.Check(flush.IsCompletedSuccessfully, "a pipe that must never pause its writer has done so");
    }
}

using System.IO.Pipelines;

namespace Fsw.Daemon.Bundles;

internal static class Pipes
{
    /// <summary>Shows the reader what has been written, on a pipe that never makes its writer wait.</summary>
    public static void Publish(this PipeWriter writer)
    {
        var flush = writer.FlushAsync();
        if (!flush.IsCompletedSuccessfully)
            throw new InvalidOperationException("The pipe has a pause threshold.");
    }
}

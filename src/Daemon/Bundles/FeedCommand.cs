using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Fsw.Daemon.Bundles;

/// <summary>Runs a feed's program, without a shell.</summary>
internal static class FeedCommand
{
    /// <summary>Gives what it printed.</summary>
    /// <exception cref="IOException">It could not start, took too long, or ended with an error.</exception>
    public static string Run(FeedConfig feed, string input, CancellationToken stop)
    {
        string program = feed.Command[0];
        using var process = Start(feed);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(TimeSpan.FromSeconds(feed.TimeoutS));
        Task<string> output = process.StandardOutput.ReadToEndAsync(patience.Token),
            errors = process.StandardError.ReadToEndAsync(patience.Token);
        try
        {
            Task.WhenAll(
                    WriteAsync(process.StandardInput, input),
                    output,
                    errors,
                    process.WaitForExitAsync(patience.Token)
                )
                .Wait(patience.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or AggregateException)
        {
            process.Kill(entireProcessTree: true);
            throw new IOException($"{program} has not ended in {feed.TimeoutS} s", error);
        }

        return process.ExitCode == 0
            ? output.Result + errors.Result
            : throw new IOException(
                $"{program} ended with status {process.ExitCode}: {(errors.Result + output.Result).Trim()}"
            );
    }

    private static Process Start(FeedConfig feed)
    {
        // .NET would look for a relative path in the daemon's own folder. A bare name is looked for on the PATH.
        string program = feed.Command[0].Contains('/') ? Path.Combine(feed.Folder, feed.Command[0]) : feed.Command[0];
        try
        {
            return Process.Start(
                new ProcessStartInfo(program, feed.Command.Skip(1))
                {
                    WorkingDirectory = feed.Folder,
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
        }
        catch (Win32Exception error)
        {
            throw new IOException(
                $"cannot start {feed.Command[0]} in {feed.Folder}: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}",
                error
            );
        }
    }

    private static async Task WriteAsync(StreamWriter writer, string input)
    {
        try
        {
            await using (writer)
                await writer.WriteAsync(input);
        }
        catch (IOException)
        {
            // It has ended without reading, and its status says why.
        }
    }
}

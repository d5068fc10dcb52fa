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
        var output = process.StandardOutput.ReadToEndAsync(patience.Token);
        var errors = process.StandardError.ReadToEndAsync(patience.Token);
        try
        {
            var writing = WriteAsync(process.StandardInput, input);
            var exit = process.WaitForExitAsync(patience.Token);
            Task.WhenAll(writing, output, errors, exit).Wait(patience.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or AggregateException)
        {
            process.Kill(entireProcessTree: true);
            throw new IOException($"{program} has not ended in {feed.TimeoutS} s", error);
        }

        if (process.ExitCode != 0)
        {
            string complaint = (errors.Result + output.Result).Trim();
            throw new IOException($"{program} ended with status {process.ExitCode}: {complaint}");
        }

        return output.Result + errors.Result;
    }

    private static Process Start(FeedConfig feed)
    {
        // .NET would look for a relative path in the daemon's own folder. A bare name is looked for on the PATH.
        string program = feed.Command[0];
        string path = program.Contains('/') ? Path.Combine(feed.Folder, program) : program;
        var start = new ProcessStartInfo(path, feed.Command.Skip(1))
        {
            WorkingDirectory = feed.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cause = Marshal.GetPInvokeErrorMessage(error.NativeErrorCode);
            throw new IOException($"cannot start {program} in {feed.Folder}: {cause}", error);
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

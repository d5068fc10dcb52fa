using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Fsw.Testbed.Processes;

/// <summary>A program that the testbed has started. It is ended when disposed, or when the testbed is told to stop.</summary>
public sealed class ChildProcess : IDisposable
{
    private const int Terminate = 15;

    private static readonly ConcurrentDictionary<ChildProcess, bool> Running = [];
    private static readonly Lazy<PosixSignalRegistration[]> Cleanup = new(() =>
        [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal =>
                PosixSignalRegistration.Create(signal, _ => KillAll())
            ),
        ]
    );

    private readonly Process _process;
    private readonly List<string> _errorLines = [];
    private readonly Task<string> _output;

    /// <param name="command">The program, then its arguments.</param>
    public ChildProcess(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment = null)
    {
        _ = Cleanup.Value;
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new IOException(
                $"cannot start {command[0]}: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}",
                error
            );
        }

        Running[this] = true;
        _process.StandardInput.Close();
        _output = Task.Factory.StartNew(_process.StandardOutput.ReadToEnd, TaskCreationOptions.LongRunning);
        ErrorsRead = Task.Factory.StartNew(ReadErrors, TaskCreationOptions.LongRunning);
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>What it has written to standard error so far.</summary>
    public string[] ErrorLines
    {
        get
        {
            lock (_errorLines)
                return [.. _errorLines];
        }
    }

    private Task ErrorsRead { get; }

    /// <summary>Runs a program to its end.</summary>
    public static (int ExitCode, string Output, string Errors) Run(params IReadOnlyList<string> command)
    {
        using var child = new ChildProcess(command);
        return child.Finish(TimeSpan.FromMinutes(10));
    }

    public (int ExitCode, string Output, string Errors) Finish(TimeSpan patience)
    {
        if (!_process.WaitForExit(patience))
            throw new TimeoutException($"{_process.StartInfo.FileName} has not ended in {patience.TotalSeconds} s");
        ErrorsRead.Wait();
        return (_process.ExitCode, _output.Result, string.Concat(ErrorLines.Select(line => line + "\n")));
    }

    /// <summary>The first line of standard error that holds some text, once it has come.</summary>
    public string AwaitErrorLine(string text, double patienceS = 30)
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(5))
        {
            bool isOver = ErrorsRead.IsCompleted || waited.Elapsed.TotalSeconds > patienceS;
            if (Array.Find(ErrorLines, line => line.Contains(text, StringComparison.Ordinal)) is { } found)
                return found;
            if (isOver)
            {
                throw new IOException(
                    $"{_process.StartInfo.FileName} never wrote \"{text}\". Its last words: {string.Join('\n', ErrorLines.TakeLast(5))}"
                );
            }
        }
    }

    /// <summary>A number in its /proc status, such as VmRSS, which is in KiB.</summary>
    public long StatusOf(string key) =>
        long.Parse(
            File.ReadLines($"/proc/{Id}/status")
                .First(line => line.StartsWith(key + ":", StringComparison.Ordinal))
                .Split(['\t', ' '], StringSplitOptions.RemoveEmptyEntries)[1],
            null
        );

    public void AskToStop()
    {
        if (!HasExited)
            _ = kill(Id, Terminate);
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        if (!Running.TryRemove(this, out _))
            return;
        Kill();
        Task.WaitAll([ErrorsRead, _output], TimeSpan.FromSeconds(2));
        _process.Dispose();
    }

    private static void KillAll()
    {
        foreach (var child in Running.Keys)
            child.Dispose();
    }

    [DllImport("libc")]
    private static extern int kill(int process, int signal);

    private void ReadErrors()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            lock (_errorLines)
                _errorLines.Add(line);
        }
    }
}

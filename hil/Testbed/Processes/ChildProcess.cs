using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Fsw.Testbed.Processes;

/// <summary>
/// A program that the testbed has started. It is ended when disposed, or when the testbed is told to stop.
/// </summary>
public sealed class ChildProcess : IDisposable
{
    private const int Sigterm = 15;
    private const int PollMs = 5;
    private const int LastWordsLines = 5;

    private static readonly TimeSpan RunPatience = TimeSpan.FromMinutes(10);

    // How long its output may stay open after it has been killed.
    private static readonly TimeSpan OutputPatience = TimeSpan.FromSeconds(2);

    private static readonly ConcurrentDictionary<ChildProcess, bool> Running = [];
    private static readonly Lazy<PosixSignalRegistration[]> SignalHandlers = new(RegisterSignalHandlers);

    private readonly Process _process;
    private readonly List<string> _errorLines = [];
    private readonly Task<string> _outputReader;
    private readonly Task _errorReader;

    /// <param name="command">The program, then its arguments.</param>
    public ChildProcess(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment = null)
    {
        // The first child has the handlers registered.
        _ = SignalHandlers.Value;
        _process = Start(command, environment);
        Running[this] = true;
        _process.StandardInput.Close();
        _outputReader = Task.Factory.StartNew(_process.StandardOutput.ReadToEnd, TaskCreationOptions.LongRunning);
        _errorReader = Task.Factory.StartNew(ReadErrors, TaskCreationOptions.LongRunning);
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

    /// <summary>Runs a program to its end.</summary>
    public static (int ExitCode, string Output, string Errors) Run(params IReadOnlyList<string> command)
    {
        using var child = new ChildProcess(command);
        return child.Finish(RunPatience);
    }

    public (int ExitCode, string Output, string Errors) Finish(TimeSpan patience)
    {
        bool hasEnded = _process.WaitForExit(patience);
        if (!hasEnded)
            throw new TimeoutException($"{_process.StartInfo.FileName} has not ended in {patience.TotalSeconds} s");

        _errorReader.Wait();
        string errors = string.Concat(ErrorLines.Select(line => line + "\n"));
        return (_process.ExitCode, _outputReader.Result, errors);
    }

    /// <summary>The first line of standard error that holds some text, once it has come.</summary>
    public string AwaitErrorLine(string text, double patienceS = 30)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            // This is settled before the search, so that a line that comes just before the end is not missed.
            bool isLastLook = _errorReader.IsCompleted || waited.Elapsed.TotalSeconds > patienceS;
            string? found = Array.Find(ErrorLines, line => line.Contains(text, StringComparison.Ordinal));
            if (found is not null)
                return found;
            if (isLastLook)
                break;
            Thread.Sleep(PollMs);
        }

        string lastWords = string.Join('\n', ErrorLines.TakeLast(LastWordsLines));
        throw new IOException($"{_process.StartInfo.FileName} never wrote \"{text}\". Its last words: {lastWords}");
    }

    /// <summary>A number in its /proc status, such as VmRSS, which is in KiB.</summary>
    public long StatusOf(string key)
    {
        var lines = File.ReadLines($"/proc/{Id}/status");
        string entry = lines.First(line => line.StartsWith(key + ":", StringComparison.Ordinal));
        string[] words = entry.Split(['\t', ' '], StringSplitOptions.RemoveEmptyEntries);
        return long.Parse(words[1], provider: null);
    }

    public void AskToStop()
    {
        if (!HasExited)
            _ = kill(Id, Sigterm);
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        bool wasRunning = Running.TryRemove(this, out _);
        if (!wasRunning)
            return;
        Kill();
        Task.WaitAll([_errorReader, _outputReader], OutputPatience);
        _process.Dispose();
    }

    internal long ResidentKib() => StatusOf("VmRSS");

    internal long PeakResidentKib() => StatusOf("VmHWM");

    private static Process Start(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        if (environment is not null)
        {
            foreach (var (name, value) in environment)
                start.Environment[name] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cause = Marshal.GetPInvokeErrorMessage(error.NativeErrorCode);
            throw new IOException($"cannot start {command[0]}: {cause}", error);
        }
    }

    private static PosixSignalRegistration[] RegisterSignalHandlers()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        return [.. signals.Select(signal => PosixSignalRegistration.Create(signal, _ => KillAll()))];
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

using System.Buffers;
using System.Text.Json;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>Writes the members of one line of the journal.</summary>
internal delegate void JournalEntry(Utf8JsonWriter json);

/// <summary>
/// A file of JSON lines that only grows, until it is replaced in one step by what is still wanted. So a kill can tear
/// only its last line. A disk that fails stops nothing but the journal. One thread at a time may use it.
/// </summary>
internal sealed class Journal : IDisposable
{
    // It is written anew when it has grown by this much more than it then held.
    private const long SlackBytes = 1 << 20;

    // A disk that has failed is tried again after so many calls.
    private const int RetryEvery = 10;

    private readonly string _path;
    private readonly FileStream _claim;
    private FileStream? _file;
    private long _rewriteAtBytes;
    private int _callsUntilRetry;

    /// <exception cref="IOException">The folder cannot be written, or another console has it.</exception>
    public Journal(string folder)
    {
        Directory.CreateDirectory(folder);
        _path = Path.Combine(folder, "journal.jsonl");
        try
        {
            _claim = new FileStream(
                Path.Combine(folder, "console.lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
        }
        catch (IOException error)
        {
            throw new IOException(
                $"{folder}: another console is using it, so give this one another state folder",
                error
            );
        }
    }

    /// <summary>Why it is not being written, or null.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Hands on each line. One that is torn or damaged is skipped.</summary>
    public void Replay(Action<JsonElement> take)
    {
        if (!File.Exists(_path))
            return;

        foreach (string line in File.ReadLines(_path))
        {
            try
            {
                using var entry = JsonDocument.Parse(line);
                take(entry.RootElement);
            }
            catch (Exception error) when (MeansDamage(error))
            {
                continue;
            }
        }
    }

    /// <param name="isUrgent">Whether it must outlast a power cut too.</param>
    public void Append(JournalEntry entry, bool isUrgent = false) =>
        Guard(() =>
        {
            _file?.Write(Lines([entry]));
            _file?.Flush(flushToDisk: isUrgent);
        });

    /// <summary>Writes it anew if it is new, has grown long, or has missed an entry.</summary>
    public void Tidy(Func<IEnumerable<JournalEntry>> wanted)
    {
        if (_file is not null && _file.Position < _rewriteAtBytes)
            return;
        if (_callsUntilRetry > 0)
        {
            _callsUntilRetry--;
            return;
        }

        Guard(() =>
        {
            var content = Lines(wanted());
            Close();
            OutputFile.Write(_path, content);
            _file = new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
            _rewriteAtBytes = (2L * content.Length) + SlackBytes;
            Trouble = null;
        });
    }

    public void Dispose()
    {
        Close();
        _claim.Dispose();
    }

    private static bool MeansDamage(Exception error) =>
        error
            is JsonException
                or InvalidOperationException
                or KeyNotFoundException
                or FormatException
                or ArgumentException
                or InvalidDataException;

    private static ReadOnlySpan<byte> Lines(IEnumerable<JournalEntry> entries)
    {
        var lines = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(lines);
        foreach (var entry in entries)
        {
            json.WriteStartObject();
            entry(json);
            json.WriteEndObject();
            json.Flush();
            json.Reset();
            lines.Write("\n"u8);
        }

        return lines.WrittenSpan;
    }

    private void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Close();
            _callsUntilRetry = RetryEvery;
            Trouble = $"the journal cannot be written, so a restart would lose the latest history: {error.Message}";
        }
    }

    private void Close()
    {
        _file?.Dispose();
        _file = null;
    }
}

using System.Collections.Concurrent;
using System.Text.Encodings.Web;
using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Host;

/// <summary>
/// Writes events as lines of JSON, from a thread of its own. When they come too fast, or the reader is too slow, it
/// counts what it leaves out.
/// </summary>
internal sealed class EventLog : IDisposable
{
    private const int MaxWaiting = 1000;
    private const int MaxLinesPerS = 500;

    // How long the daemon's end waits for the last lines.
    private const int DrainS = 3;

    private static readonly JsonWriterOptions JsonOptions = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly BlockingCollection<(Instant Time, Message Event)> _waiting = new(MaxWaiting);
    private readonly Thread _writer;
    private int _leftOut;

    public EventLog(Stream output)
    {
        _writer = Threads.Create("log", () => WriteAll(output));
        _writer.Start();
    }

    public void Add(Instant time, Message raised)
    {
        bool isQueued = _waiting.TryAdd((time, raised));
        if (!isQueued)
            Interlocked.Increment(ref _leftOut);
    }

    public void Dispose()
    {
        _waiting.CompleteAdding();
        bool hasEnded = Threads.AwaitEnd(_writer, DrainS);
        if (hasEnded)
            _waiting.Dispose();
    }

    private static void Write(Stream output, Instant time, Message raised)
    {
        var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line, JsonOptions))
        {
            json.WriteStartObject();
            json.WriteString("time", $"{time}");
            json.WriteString("severity", Events.SeverityOf(raised.Type).ToString().ToLowerInvariant());
            json.WriteString("event", raised.Type.Name);
            json.WriteString("text", $"{raised}");
            MessageJson.WriteFields(json, raised);
            json.WriteEndObject();
        }

        line.WriteByte((byte)'\n');
        try
        {
            line.WriteTo(output);
        }
        catch (IOException)
        {
            // A log that cannot be written must not stop the spacecraft.
        }
    }

    private void WriteAll(Stream output)
    {
        foreach (var (time, raised) in _waiting.GetConsumingEnumerable())
        {
            Write(output, time, raised);
            int leftOut = Interlocked.Exchange(ref _leftOut, 0);
            if (leftOut > 0)
                Write(output, time, Events.LogOverflowed.With(leftOut));
            Thread.Sleep(TimeUnits.MsPerS / MaxLinesPerS);
        }
    }
}

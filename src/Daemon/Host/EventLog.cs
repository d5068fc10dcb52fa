using System.Collections.Concurrent;
using System.Text.Encodings.Web;
using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Host;

/// <summary>Writes events as lines of JSON, from a thread of its own. When they come too fast, or the reader is too slow, it counts what it leaves out.</summary>
internal sealed class EventLog : IDisposable
{
    private const int MostWaiting = 1000;
    private const int MostLinesPerS = 500;

    private readonly BlockingCollection<(Instant Time, Message Event)> _waiting = new(MostWaiting);
    private readonly Thread _writer;
    private int _leftOut;

    public EventLog(Stream output) =>
        (_writer = new(() => WriteAll(output)) { IsBackground = true, Name = "log" }).Start();

    public void Add(Instant time, Message raised)
    {
        if (!_waiting.TryAdd((time, raised)))
            Interlocked.Increment(ref _leftOut);
    }

    public void Dispose()
    {
        _waiting.CompleteAdding();
        if (_writer.Join(TimeSpan.FromSeconds(3)))
            _waiting.Dispose();
    }

    private static void Write(Stream output, Instant time, Message raised)
    {
        var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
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
            if (Interlocked.Exchange(ref _leftOut, 0) is > 0 and var lines)
                Write(output, time, Events.LogOverflowed.With(lines));
            Thread.Sleep(1000 / MostLinesPerS);
        }
    }
}

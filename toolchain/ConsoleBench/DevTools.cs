using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Fsw.ConsoleBench;

/// <summary>A connection to one tab in the Chrome DevTools protocol. It makes one call at a time.</summary>
internal sealed class DevTools : IDisposable
{
    private const int ChunkBytes = 64 * 1024;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly ClientWebSocket _socket = new() { Options = { Proxy = null } };
    private readonly string? _session;
    private int _lastCall;

    public DevTools(Uri browser)
    {
        using var timeout = new CancellationTokenSource(Patience);
        _socket.ConnectAsync(browser, timeout.Token).GetAwaiter().GetResult();
        string? tab = Call("Target.createTarget", new { url = "about:blank" }).GetProperty("targetId").GetString();
        var attached = Call("Target.attachToTarget", new { targetId = tab, flatten = true });
        _session = attached.GetProperty("sessionId").GetString();
    }

    /// <summary>Is given the method and the parameters of each event that comes during a call.</summary>
    public Action<string, JsonElement>? EventReceived { get; set; }

    public JsonElement Call(string method, object? parameters = null)
    {
        using var timeout = new CancellationTokenSource(Patience);
        Send(method, parameters, timeout.Token);
        while (true)
        {
            var message = Receive(timeout.Token);
            if (!message.TryGetProperty("id", out var id))
                EventReceived?.Invoke(message.GetProperty("method").GetString()!, message.GetProperty("params"));
            else if (message.TryGetProperty("error", out var error))
                throw new IOException($"Chromium refuses {method}: {error}");
            else if (id.GetInt32() == _lastCall)
                return message.GetProperty("result");
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Send(string method, object? parameters, CancellationToken timeout)
    {
        _lastCall++;
        var call = new JsonObject
        {
            ["id"] = _lastCall,
            ["method"] = method,
            ["params"] = JsonSerializer.SerializeToNode(parameters ?? new object()),
        };
        if (_session is not null)
            call["sessionId"] = _session;
        byte[] text = JsonSerializer.SerializeToUtf8Bytes(call);
        _socket.SendAsync(text, WebSocketMessageType.Text, endOfMessage: true, timeout).GetAwaiter().GetResult();
    }

    private JsonElement Receive(CancellationToken timeout)
    {
        using var whole = new MemoryStream();
        byte[] chunk = new byte[ChunkBytes];
        while (true)
        {
            var received = _socket.ReceiveAsync(chunk, timeout).GetAwaiter().GetResult();
            whole.Write(chunk, 0, received.Count);
            if (received.EndOfMessage)
                return JsonElement.Parse(whole.ToArray());
        }
    }
}

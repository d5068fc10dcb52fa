using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;

namespace Fsw.OperatorConsole.Tests;

/// <summary>Sends a console the requests that its page would, with any headers changed.</summary>
internal sealed class Caller(string url) : IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(url) };

    public string Token { get; } = url.Split("#token=")[1];

    public int Port => _client.BaseAddress!.Port;

    /// <param name="body">Null for a GET.</param>
    /// <param name="changed">A header with a null value is left out.</param>
    public HttpResponseMessage Send(string path, object? body = null, params (string Name, string? Value)[] changed)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = body is null ? null : body as HttpContent ?? JsonContent.Create(body);
        request.Headers.Add("Authorization", $"Bearer {Token}");
        request.Headers.Add("Origin", $"http://127.0.0.1:{Port}");
        foreach (var (name, value) in changed)
        {
            request.Headers.Remove(name);
            if (value is not null)
                Assert.True(request.Headers.TryAddWithoutValidation(name, value));
        }

        return _client.Send(request);
    }

    public string Text(string path, object? body = null, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var response = Send(path, body);
        using var reader = new StreamReader(response.Content.ReadAsStream(), Encoding.UTF8);
        string text = reader.ReadToEnd();
        Assert.True(response.StatusCode == expected, $"{path} gave {response.StatusCode}: {text}");
        return text;
    }

    public JsonElement Json(string path, object? body = null) => JsonElement.Parse(Text(path, body));

    /// <summary>Reviews a command, and gives the body that sends it.</summary>
    public object Ticket(object form) => new { ticket = Json("/api/review", form).GetProperty("ticket").GetString() };

    public void Dispose() => _client.Dispose();
}

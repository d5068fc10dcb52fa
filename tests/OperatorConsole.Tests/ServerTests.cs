using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;
using Fsw.ConsoleBench;
using Fsw.OperatorConsole.Serving;

namespace Fsw.OperatorConsole.Tests;

public sealed class ServerTests : IDisposable
{
    private static readonly object SafeMode = new
    {
        kind = "safe",
        node = "1",
        setting = "yes",
    };

    private readonly MadeUpFleet _fleet = new(new MadeUpPlan(nodes: 8, links: 40, horizonS: 36_000));
    private readonly ConsoleServer _server;
    private readonly Caller _caller;

    public ServerTests()
    {
        _server = new(_fleet, port: 0);
        _caller = new(_server.Url);
    }

    // The made-up fleet starts with one in its history.
    private int CommandsSent => _fleet.Snapshot().Commands.Count - 1;

    public void Dispose()
    {
        _caller.Dispose();
        _server.Dispose();
    }

    [Fact]
    public void It_listens_on_loopback_alone_with_a_token_of_its_own()
    {
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        using var other = new ConsoleServer(_fleet, port: 0);

        Assert.Equal([new(IPAddress.Loopback, _caller.Port)], listeners.Where(each => each.Port == _caller.Port));
        Assert.Matches(@"^http://127\.0\.0\.1:[0-9]+/#token=[0-9a-f]{64}$", _server.Url);
        Assert.DoesNotContain(_caller.Token, other.Url);
    }

    [Fact]
    public void A_port_that_is_taken_is_refused_with_the_option_that_helps()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        var refusal = Assert.Throws<IOException>(() =>
            new ConsoleServer(_fleet, ((IPEndPoint)taken.LocalEndpoint).Port)
        );

        Assert.Contains("--port", refusal.Message);
    }

    [Theory]
    [InlineData("/api/status")]
    [InlineData("/api/links")]
    [InlineData("/api/flown")]
    [InlineData("/api/log")]
    [InlineData("/api/events.csv")]
    [InlineData("/api/commands.csv")]
    public void Data_needs_the_token_in_its_header_and_the_console_s_own_origin_and_host(string path)
    {
        (string, string?) noToken = ("Authorization", null);

        Assert.Equal(HttpStatusCode.OK, _caller.Send(path).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, _caller.Send(path, null, noToken).StatusCode);
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            _caller.Send($"{path}?token={_caller.Token}", null, noToken).StatusCode
        );
        Assert.Equal(HttpStatusCode.Forbidden, _caller.Send(path, null, ("Origin", "http://other.test")).StatusCode);
        var rebound = _caller.Send(path, null, ("Origin", null), ("Host", $"other.test:{_caller.Port}"));
        Assert.Equal(HttpStatusCode.Forbidden, rebound.StatusCode);
    }

    [Fact]
    public void Localhost_is_its_own_name_too()
    {
        string host = $"localhost:{_caller.Port}";

        var response = _caller.Send("/api/status", null, ("Host", host), ("Origin", $"http://{host}"));

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
    }

    [Fact]
    public void The_page_has_a_strict_policy_and_names_nothing_outside_and_parses_no_markup()
    {
        Assert.Contains("/timeline/frame.js", PageFiles.Paths);
        foreach (string path in PageFiles.Paths)
        {
            var headers = _caller.Send(path, null, ("Authorization", null)).EnsureSuccessStatusCode().Headers;
            string policy = headers.GetValues("Content-Security-Policy").Single();
            string text = _caller.Text(path).Replace("http://www.w3.org/2000/svg", "");

            Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
            Assert.DoesNotContain("unsafe", policy);
            Assert.Equal(["no-referrer"], headers.GetValues("Referrer-Policy"));
            Assert.DoesNotMatch(@"://|(inner|outer|Adjacent)HTML|\beval\(", text);
        }
    }

    [Fact]
    public void Only_a_post_of_a_reviewed_command_sends_it_and_only_once()
    {
        var review = _caller.Json("/api/review", SafeMode);
        string? ticket = review.GetProperty("ticket").GetString();
        _caller.Text($"/api/send?ticket={ticket}", expected: HttpStatusCode.NotFound);
        _caller.Text("/api/send", new { ticket = "0" }, HttpStatusCode.BadRequest);
        Assert.Equal(0, CommandsSent);

        _caller.Text("/api/send", new { ticket });
        _caller.Text("/api/send", new { ticket }, HttpStatusCode.BadRequest);

        Assert.Equal(1, CommandsSent);
        Assert.Equal("set_safe_mode safe=yes", review.GetProperty("command").GetString());
        Assert.Equal("set_safe_mode safe=yes", $"{_fleet.Snapshot().Commands[^1].Message}");
    }

    [Theory]
    [InlineData("", "application/json", HttpStatusCode.BadRequest)]
    [InlineData("null", "application/json", HttpStatusCode.BadRequest)]
    [InlineData("[1", "application/json", HttpStatusCode.BadRequest)]
    [InlineData("""{"kind":"safe"}""", "application/json", HttpStatusCode.BadRequest)]
    [InlineData("""{"kind":"safe","node":null}""", "application/json", HttpStatusCode.BadRequest)]
    [InlineData("""{"kind":"safe","node":"1","setting":"yes"}""", "text/plain", HttpStatusCode.UnsupportedMediaType)]
    public void A_malformed_body_is_refused(string body, string type, HttpStatusCode expected) =>
        Assert.Equal(expected, _caller.Send("/api/review", new StringContent(body, Encoding.UTF8, type)).StatusCode);

    [Fact]
    public void A_request_that_is_too_large_is_refused()
    {
        string padding = new('x', 5000);
        var longBody = _caller.Send(
            "/api/review",
            new
            {
                kind = "safe",
                node = "1",
                setting = "yes",
                padding,
            }
        );

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, longBody.StatusCode);
        Assert.Equal(HttpStatusCode.RequestUriTooLong, _caller.Send($"/api/status?{padding}").StatusCode);
    }
}

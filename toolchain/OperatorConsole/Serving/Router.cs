using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Fsw.OperatorConsole.Commanding;
using Fsw.OperatorConsole.Views;
using Fsw.Ttc.Dictionary;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Fsw.OperatorConsole.Serving;

/// <summary>Takes each request through the gate to what answers it. Only a POST to /api/send reaches a node.</summary>
internal sealed class Router(Gate gate, IWatchedFleet watched)
{
    private const string DataFolder = "/api/";

    private readonly Confirmations _confirmations = new(watched, TimeProvider.System);
    private readonly Versions _versions = new();
    private readonly Why _why = new(watched);

    private static PageJson Types => PageJson.Default;

    public async Task Answer(HttpContext context)
    {
        var reply = await ReplyOrRefusal(context);
        await reply.WriteTo(context.Response);
    }

    private static async Task<T> ReadBody<T>(HttpRequest request, JsonTypeInfo<T> type)
    {
        if (!request.HasJsonContentType())
            throw new BadHttpRequestException("expected application/json", Status415UnsupportedMediaType);
        return await JsonSerializer.DeserializeAsync(request.Body, type) ?? throw new JsonException("it is null");
    }

    private static Severity LeastSeverity(HttpRequest request) =>
        (string?)request.Query["severity"] switch
        {
            null or "info" => Severity.Info,
            "low" => Severity.Low,
            "medium" => Severity.Medium,
            "high" => Severity.High,
            _ => throw new InvalidDataException("expected a severity of info, low, medium or high"),
        };

    private async Task<Reply> ReplyOrRefusal(HttpContext context)
    {
        try
        {
            return await Admit(context);
        }
        catch (BadHttpRequestException error)
        {
            return Reply.Refusal(error.StatusCode, error.Message);
        }
        catch (JsonException error)
        {
            return Reply.Refusal(Status400BadRequest, $"the request cannot be read: {error.Message}");
        }
        catch (InvalidDataException error)
        {
            return Reply.Refusal(Status400BadRequest, error.Message);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The operator would otherwise be told that the console has gone.
            return Reply.Refusal(Status500InternalServerError, $"{error.GetType().Name}: {error.Message}");
        }
    }

    private async Task<Reply> Admit(HttpContext context)
    {
        var request = context.Request;
        if (!Gate.IsToOwnHost(context))
            return Reply.Refusal(Status403Forbidden, "open the console at 127.0.0.1 or localhost, and its own port");
        if (!Gate.IsFromOwnOrigin(request))
            return Reply.Refusal(Status403Forbidden, "the console answers only its own page");

        string path = request.Path.Value ?? "";
        bool wantsData = path.StartsWith(DataFolder, StringComparison.Ordinal);
        bool isGet = HttpMethods.IsGet(request.Method);
        if (!gate.HasToken(request) && (wantsData || !isGet))
            return Reply.Refusal(Status401Unauthorized, "this needs the token that fsw console printed at its start");

        Reply? reply = null;
        if (isGet)
            reply = wantsData ? Get(path, request) : PageFiles.Find(path);
        else if (HttpMethods.IsPost(request.Method))
            reply = await Post(path, request);
        return reply ?? Reply.Refusal(Status404NotFound, $"there is nothing here to {request.Method}");
    }

    private Reply? Get(string path, HttpRequest request)
    {
        var fleet = watched.Fleet;
        var snapshot = watched.Snapshot();
        return path switch
        {
            "/api/status" => Reply.Json(StatusView.Of(fleet, snapshot, _versions.Of(snapshot)), Types.StatusView),
            "/api/links" => Reply.Json(LinksView.Of(fleet, snapshot), Types.LinksView),
            "/api/flown" => Reply.Json(FlownView.Of(fleet, snapshot), Types.FlownView),
            "/api/log" => Reply.Json(LogView.Of(fleet, snapshot, LeastSeverity(request)), Types.LogView),
            "/api/events.csv" => Reply.Csv(LogCsv.Events(fleet, snapshot)),
            "/api/commands.csv" => Reply.Csv(LogCsv.Commands(fleet, snapshot)),
            _ => null,
        };
    }

    private async Task<Reply?> Post(string path, HttpRequest request)
    {
        switch (path)
        {
            case "/api/explain":
                var question = await ReadBody(request, Types.WhyQuestion);
                var answer = await _why.Answer(question, request.HttpContext.RequestAborted);
                return Reply.Json(answer, Types.WhyAnswer);
            case "/api/review":
                var form = await ReadBody(request, Types.CommandForm);
                return Reply.Json(_confirmations.Review(form), Types.Confirmation);
            case "/api/send":
                var confirmed = await ReadBody(request, Types.SendRequest);
                return Reply.Json(_confirmations.Send(confirmed), Types.SendReceipt);
            default:
                return null;
        }
    }
}

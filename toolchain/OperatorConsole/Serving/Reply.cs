using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace Fsw.OperatorConsole.Serving;

/// <summary>A whole response.</summary>
internal sealed record Reply(string ContentType, byte[] Body, int Status = StatusCodes.Status200OK)
{
    // Nothing inline, nothing from elsewhere, no frame round the page, and no string ever parsed as markup.
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'; trusted-types 'none'";

    public static Reply Json<T>(T value, JsonTypeInfo<T> type) =>
        new("application/json", JsonSerializer.SerializeToUtf8Bytes(value, type));

    /// <summary>Without a byte order mark, a spreadsheet misreads any name that is not ASCII.</summary>
    public static Reply Csv(string table) =>
        new("text/csv; charset=utf-8", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(table)]);

    public static Reply Refusal(int status, string cause) =>
        new("text/plain; charset=utf-8", Encoding.UTF8.GetBytes(cause), status);

    public async Task WriteTo(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = ContentType;
        response.ContentLength = Body.Length;
        var headers = response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
        if (Status == StatusCodes.Status401Unauthorized)
            headers.WWWAuthenticate = "Bearer";
        await response.Body.WriteAsync(Body);
    }
}

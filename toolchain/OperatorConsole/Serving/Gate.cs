using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Fsw.OperatorConsole.Serving;

/// <summary>Decides whom the console answers. Any page in the operator's browser can send it requests.</summary>
internal sealed class Gate
{
    private const int TokenHexDigits = 64;
    private const int DefaultHttpPort = 80;

    private static readonly string[] OwnHostNames = ["127.0.0.1", "localhost"];

    public string Token { get; } = RandomNumberGenerator.GetHexString(TokenHexDigits, lowercase: true);

    /// <summary>
    /// Another site can point its own name at 127.0.0.1, and the browser then takes the console for part of that site.
    /// Only the Host header shows it.
    /// </summary>
    public static bool IsToOwnHost(HttpContext context)
    {
        var host = context.Request.Host;
        bool hasOwnName = OwnHostNames.Contains(host.Host, StringComparer.OrdinalIgnoreCase);
        return hasOwnName && (host.Port ?? DefaultHttpPort) == context.Connection.LocalPort;
    }

    /// <summary>A request with no Origin is the page's own GET, or a script's. It still needs the token.</summary>
    public static bool IsFromOwnOrigin(HttpRequest request)
    {
        var origins = request.Headers.Origin;
        string own = $"http://{request.Host}";
        return origins.Count == 0 || own.Equals(origins.ToString(), StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>It is never a cookie, which the browser would also send to every other port of this machine.</summary>
    public bool HasToken(HttpRequest request)
    {
        byte[] given = Encoding.UTF8.GetBytes(request.Headers.Authorization.ToString());
        byte[] wanted = Encoding.UTF8.GetBytes($"Bearer {Token}");
        return CryptographicOperations.FixedTimeEquals(given, wanted);
    }
}

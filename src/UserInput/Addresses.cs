using System.Net;
using System.Net.Sockets;

namespace Fsw.UserInput;

public static class Addresses
{
    public const string Expected = "HOST:PORT, such as 127.0.0.1:10025";

    /// <summary>HOST:PORT, or a port alone for loopback. Gives null for anything else.</summary>
    public static EndPoint? Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (!ushort.TryParse(text.AsSpan(colon + 1), out ushort port) || colon == 0)
            return null;
        if (colon < 0)
            return new IPEndPoint(IPAddress.Loopback, port);
        string host = text[..colon];
        if (IPAddress.TryParse(host, out var address))
            return new IPEndPoint(address, port);
        return Uri.CheckHostName(host) == UriHostNameType.Dns ? new DnsEndPoint(host, port) : null;
    }

    /// <summary>Looks a name up, and prefers IPv4.</summary>
    public static IPEndPoint Resolve(EndPoint endPoint)
    {
        if (endPoint is not DnsEndPoint named)
            return (IPEndPoint)endPoint;
        try
        {
            return new(Dns.GetHostAddresses(named.Host).OrderBy(address => address.AddressFamily).First(), named.Port);
        }
        catch (SocketException error)
        {
            throw new IOException($"cannot find the host {named.Host}: {error.Message}", error);
        }
    }
}

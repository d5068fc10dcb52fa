using System.Net;
using System.Net.Sockets;

namespace Fsw.UserInput;

/// <summary>Reads the network addresses that users type.</summary>
public static class Addresses
{
    public const string Expected = "HOST:PORT, such as 127.0.0.1:10025";

    /// <summary>HOST:PORT, or a port alone for loopback. Gives null for anything else.</summary>
    public static EndPoint? Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (!ushort.TryParse(text.AsSpan(colon + 1), out ushort port))
            return null;
        if (colon < 0)
            return new IPEndPoint(IPAddress.Loopback, port);

        string host = text[..colon];
        if (host.Length == 0)
            return null;
        if (IPAddress.TryParse(host, out var address))
            return new IPEndPoint(address, port);

        bool isName = Uri.CheckHostName(host) == UriHostNameType.Dns;
        return isName ? new DnsEndPoint(host, port) : null;
    }

    /// <summary>Looks a name up, and prefers IPv4.</summary>
    public static IPEndPoint Resolve(EndPoint endPoint)
    {
        if (endPoint is not DnsEndPoint named)
            return (IPEndPoint)endPoint;
        try
        {
            var addresses = Dns.GetHostAddresses(named.Host);
            var preferred = addresses.OrderBy(address => address.AddressFamily).First();
            return new(preferred, named.Port);
        }
        catch (SocketException error)
        {
            throw new IOException($"cannot find the host {named.Host}: {error.Message}", error);
        }
    }
}

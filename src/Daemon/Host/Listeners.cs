using System.Net;
using System.Net.Sockets;

namespace Fsw.Daemon.Host;

internal static class Listeners
{
    /// <summary>A UDP socket, or a TCP socket that listens.</summary>
    public static Socket Bind(IPEndPoint address, SocketType type)
    {
        var socket = new Socket(address.AddressFamily, type, ProtocolType.Unspecified);
        try
        {
            socket.Bind(address);
            if (type == SocketType.Stream)
                socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new IOException($"cannot listen on {address}: {error.Message}", error);
        }
    }
}

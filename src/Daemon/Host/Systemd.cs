using System.Net.Sockets;
using System.Text;

namespace Fsw.Daemon.Host;

internal static class Systemd
{
    /// <summary>Sends one of the messages of sd_notify(3) to the service manager, if there is one.</summary>
    public static void Notify(string message)
    {
        string? name = Environment.GetEnvironmentVariable("NOTIFY_SOCKET");
        if (string.IsNullOrEmpty(name))
            return;

        // A leading @ stands for the null byte of a name in the abstract namespace.
        string path = name[0] == '@' ? '\0' + name[1..] : name;
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        socket.Blocking = false;
        try
        {
            socket.SendTo(Encoding.ASCII.GetBytes(message), new UnixDomainSocketEndPoint(path));
        }
        catch (SocketException)
        {
            // A manager that is not listening has no watchdog to feed.
        }
    }
}

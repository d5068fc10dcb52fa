using System.Net;
using System.Net.Sockets;

namespace Fsw.Testbed.Processes;

/// <summary>The testbed's datagram sockets, which daemons on this machine send to.</summary>
internal static class LoopbackUdp
{
    public const int MaxDatagramBytes = ushort.MaxValue;

    // What arrives waits here until the testbed's next step.
    private const int ReceiveBufferBytes = Units.BytesPerMib;

    /// <summary>Binding to this has the system choose a free port.</summary>
    public static IPEndPoint AnyPort => new(IPAddress.Loopback, 0);

    /// <summary>It is not yet bound.</summary>
    public static Socket CreateSocket() =>
        new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = ReceiveBufferBytes };
}

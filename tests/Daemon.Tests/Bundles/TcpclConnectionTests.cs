using System.Net;
using System.Net.Sockets;
using Fsw.Daemon.Bundles;

namespace Fsw.Daemon.Tests.Bundles;

public sealed class TcpclConnectionTests : IDisposable
{
    private const int GreetingBytes = 38;

    private static readonly byte[] Megabyte = [0, 0, 0, 0, 0, 16, 0, 0];

    private readonly StreamNode _node = new StreamNode(2).Start(
        "local = 0\ntcpcl = 0\nneighbours = [{ node = 1, protocol = \"tcpcl\", standing_mbps = 1e5 }]"
    );
    private readonly Socket _peer = new(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 4096 };

    public TcpclConnectionTests()
    {
        _peer.Connect(_node.Ports.Tcpcl.Address!);
        _peer.Send([.. "dtn!"u8, 4, 0, 7, 0, 1, .. Megabyte, .. Megabyte, 0, 7, .. "ipn:1.0"u8, 0, 0, 0, 0]);
        Await(GreetingBytes);
    }

    public void Dispose()
    {
        _peer.Dispose();
        _node.Dispose();
    }

    [Fact]
    public void A_transfer_that_follows_the_answered_termination_is_still_refused()
    {
        _peer.Send([5, 0, 0]);
        Assert.Equal([5, 1, 0], Await(3));
        int steps = 0;
        StreamNode.RunUntil(() => steps++ > 3, _node);

        _peer.Send([1, 3, .. new byte[8 + 4 + 7], 1, 0x9F]);

        Assert.Equal([3, 6, .. new byte[8]], Await(10));
    }

    [Fact]
    public void A_peer_that_neither_reads_nor_writes_is_given_up_though_the_socket_is_full()
    {
        for (int bundles = 0; bundles < 20; bundles++)
            Assert.True(_node.Agent.TrySend(new(1, 1), new byte[1_000_000]));
        int steps = 0;
        StreamNode.RunUntil(() => steps++ > 50, _node);
        Assert.InRange(_node.Agent.Counts.SentBytes, 1, 19_000_000);

        StreamNode.RunUntil(() => _node.HasSaid("silent for 2 s") || _node.MonotonicS++ > 20, _node);

        Assert.True(_node.HasSaid("silent for 2 s"));
        Assert.Equal(20, _node.Agent.Store.Bundles);
    }

    [Fact]
    public void Callers_that_fill_the_port_do_not_shut_out_an_application()
    {
        List<Socket> callers = [];
        while (callers.Count < StreamPorts.MaxConnectionsPerPort)
            callers.Add(Call(_node.Ports.Tcpcl.Address!));
        using var application = Call(_node.Ports.Local.Address!);

        Assert.True(HasBeenClosed(callers[^1]));
        Assert.False(HasBeenClosed(application));
        callers.ForEach(caller => caller.Dispose());
    }

    private static bool HasBeenClosed(Socket socket) => socket.Poll(0, SelectMode.SelectRead) && socket.Available == 0;

    private Socket Call(EndPoint address)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Connect(address);
        int steps = 0;
        StreamNode.RunUntil(() => steps++ > 3, _node);
        return socket;
    }

    private byte[] Await(int count)
    {
        StreamNode.RunUntil(() => _peer.Available >= count, _node);
        byte[] bytes = new byte[count];
        Assert.Equal(count, _peer.Receive(bytes));
        return bytes;
    }
}

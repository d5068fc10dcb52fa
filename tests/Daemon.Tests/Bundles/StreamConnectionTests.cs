using System.Buffers;
using System.Net;
using System.Net.Sockets;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Local;
using Fsw.Daemon.Bundles;
using Fsw.Support;
using Fsw.Testbed.Simulation;

namespace Fsw.Daemon.Tests.Bundles;

public class StreamConnectionTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Fact]
    public void An_application_that_is_cut_off_while_it_waits_for_a_full_store_is_let_go()
    {
        using var agent = new Agent(new() { StoreBytes = 8000 }, new(1), new SimulatedDisk(), SamplePlans.Epoch);
        while (agent.TrySend(new(2, 1), new byte[3000]))
            continue;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var application = new Socket(SocketType.Stream, ProtocolType.Tcp);
        application.Connect(listener.LocalEndpoint);
        using var connection = new StreamConnection(listener.AcceptSocket(), new LocalSession(agent), "application");

        var frame = new ArrayBufferWriter<byte>();
        new LocalFrame(LocalType.Send, "ipn:2.1") { LifetimeS = 100, Payload = new(new byte[3000]) }.Write(frame);
        application.Send(frame.WrittenSpan);
        while (connection.WantsInput && connection.Socket.Poll(Patience, SelectMode.SelectRead))
            connection.Receive(0);
        connection.Send(0);
        Assert.False(connection.IsClosed);

        application.Close(timeout: 0);
        Assert.True(connection.Socket.Poll(Patience, SelectMode.SelectError));
        connection.Receive(0);
        connection.Send(0);
        Assert.True(connection.IsClosed);
    }
}

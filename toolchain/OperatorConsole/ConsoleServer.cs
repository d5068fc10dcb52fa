using System.Net;
using System.Net.Sockets;
using Fsw.Ground.Fleets.Watching;
using Fsw.OperatorConsole.Serving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Fsw.OperatorConsole;

/// <summary>Serves the operator's page and its data on loopback, with Kestrel.</summary>
public sealed class ConsoleServer : IDisposable
{
    private const int MaxBodyBytes = 4096;
    private const int MaxRequestLineBytes = 1024;

    // A browser also sends the cookies of every other server on this machine.
    private const int MaxHeaderBytes = 32 * 1024;
    private const int MaxConnections = 256;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1);

    private readonly WebApplication _host;

    /// <param name="port">0 for any that is free.</param>
    internal ConsoleServer(IWatchedFleet fleet, int port)
    {
        var gate = new Gate();

        // The empty builder reads no settings from files or the environment, which could add other addresses.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, port));
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = StopPatience);
        _host = builder.Build();
        _host.Run(new Router(gate, fleet).Answer);
        Listen(port);
        Url = $"{_host.Urls.Single()}/#token={gate.Token}";
    }

    /// <summary>The page's address, with the token.</summary>
    public string Url { get; }

    /// <param name="port">0 for any that is free.</param>
    /// <exception cref="IOException">The port cannot be had.</exception>
    public static ConsoleServer Start(FleetWatcher watcher, int port) => new(new RealFleet(watcher), port);

    /// <summary>Returns after SIGINT or SIGTERM, when the server has stopped.</summary>
    public void WaitForSignal() => _host.WaitForShutdown();

    public void Dispose()
    {
        _host.StopAsync().GetAwaiter().GetResult();
        ((IDisposable)_host).Dispose();
    }

    private static void Configure(KestrelServerOptions kestrel, int port)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
        kestrel.Limits.MaxRequestLineSize = MaxRequestLineBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        kestrel.Limits.MaxConcurrentConnections = MaxConnections;
        kestrel.Listen(IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http1);
    }

    private void Listen(int port)
    {
        try
        {
            _host.Start();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            ((IDisposable)_host).Dispose();
            string cause = error.GetBaseException().Message;
            throw new IOException($"cannot listen on 127.0.0.1:{port}: {cause}; give another --port, or 0 for any");
        }
    }
}

using System.Net;
using System.Net.Sockets;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Tests.Frames;

/// <summary>
/// CRYPTOLIB_HOME names a checkout of nasa/CryptoLib, with its headers in include/ and its library in install/.
/// </summary>
public sealed class CryptoLibTests : IDisposable
{
    private const string Variable = "CRYPTOLIB_HOME";
    private const string FirstIv = "000000000000000000000000";

    private readonly ScratchFolder _folder = new();

    [TheoryNeedingCryptoLib]
    [InlineData(SecurityService.Gcm, false)]
    [InlineData(SecurityService.Gcm, true)]
    [InlineData(SecurityService.Hmac, false)]
    [InlineData(SecurityService.Hmac, true)]
    public void Against_a_real_CryptoLib_its_frames_command_the_daemon_and_it_reads_the_answers(
        SecurityService service,
        bool hasSegmentHeader
    )
    {
        using var ground = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        ground.Client.ReceiveTimeout = 60_000;
        using var daemon = new FrameDaemon(hasSegmentHeader ? "segment_header = true" : "", $"{service}");
        var address = IPEndPoint.Parse(daemon.Process.Start().AddressOf("frames"));
        var key = SecurityAssociation.Of(5, service, LinkKey.Parse(File.ReadAllText(daemon.KeyPath)));
        var driver = new Driver(Compile(), key, hasSegmentHeader);
        byte[] segmentHeader = hasSegmentHeader ? [0xC0] : [];
        byte[] safe = StockSystem.Packet(Commands.SetSafeMode.With(true), 0);
        byte[] ping = StockSystem.Packet(Commands.Ping.With(), 1);
        byte[] status = StockSystem.Packet(Commands.ReportStatus.With(1, Commands.EveryStructure), 2);
        byte[][] plain =
        [
            StockSystem.TcFrame([.. segmentHeader, .. safe, .. ping]),
            StockSystem.TcFrame([.. segmentHeader, .. status]),
        ];

        foreach (byte[] frame in driver.Run("tc-apply", FirstIv, plain))
            ground.Send(frame, address);

        List<byte[]> frames = [];
        List<Message> heard = [];
        while (heard.Count(message => message.Type == Reports.Completed) < 3)
        {
            IPEndPoint? sender = null;
            frames.Add(ground.Receive(ref sender));
            heard = StockSystem.Messages(driver.Run("tm-process", FirstIv, [.. frames]));
        }

        Assert.Contains(heard, message => message.Type == Reports.Pong);
        Assert.True(heard.Single(message => message.Type == Reports.Summary).Flag("safe_mode"));
        frames[0][StockSystem.TmDataStart] ^= 1;
        Refusal.Says(() => driver.Run("tm-process", FirstIv, StockSystem.WithCrc(frames[0])), "MAC_VALIDATION_ERROR");
    }

    /// <summary>CryptoLib makes no frame with GMAC, so there it only checks ours.</summary>
    [TheoryNeedingCryptoLib]
    [InlineData(SecurityService.Gcm)]
    [InlineData(SecurityService.Gmac)]
    [InlineData(SecurityService.Hmac)]
    public void Against_a_real_CryptoLib_it_reads_the_stations_frames_and_the_station_reads_its_own(
        SecurityService service
    )
    {
        var key = FrameBoard.NewKey(5, service);
        var driver = new Driver(Compile(), key, HasSegmentHeader: false);
        var station = new StationFrames(StockSystem.Settings, key);
        byte[] packet = StockSystem.Packet(Commands.Ping.With(), 0);
        byte[] up = station.Seal(packet, counter: 1);
        string ivBefore = Convert.ToHexString([.. up[7..18], 0]);

        Assert.Equal([packet], driver.Run("tc-process", ivBefore, up));

        var sender = new TmSender(StockSystem.Settings);
        sender.Add(packet, key, new TcReceiver(StockSystem.Settings, _ => key).Receive(up).Origin);
        byte[] down = sender.Flush(clcw: 0)[0];
        byte[] zone = driver.Run(service == SecurityService.Gmac ? "tm-verify-mac" : "tm-process", FirstIv, down)[0];
        Assert.Equal(packet, zone.Skip(18).Take(packet.Length));
        if (service == SecurityService.Gmac)
            return;

        byte[] blank = [.. down[..6], .. new byte[14], .. zone, .. new byte[StockSystem.TmTrailerBytes]];
        Assert.Equal([packet], station.Open(driver.Run("tm-apply", "80" + FirstIv[2..], blank)[0]));
    }

    public void Dispose() => _folder.Dispose();

    private string Compile()
    {
        string home = Environment.GetEnvironmentVariable(Variable)!;
        string source = Path.Combine(Repository.Root, "tests", "Daemon.Tests", "Frames", "cryptolib_driver.c");
        string driver = _folder.PathOf("driver");
        string[] library = [$"-I{home}/include", $"-L{home}/install", "-lcryptolib", $"-Wl,-rpath,{home}/install"];
        var (exitCode, _, errors) = ChildProcess.Run(["cc", "-o", driver, source, .. library]);
        Assert.True(exitCode == 0, errors);
        return driver;
    }

    private sealed record Driver(string Program, SecurityAssociation Key, bool HasSegmentHeader)
    {
        public byte[][] Run(string operation, string iv, params byte[][] frames)
        {
            string[] association =
            [
                $"{Key.Spi}",
                $"{(int)Key.Service}",
                HasSegmentHeader ? "1" : "0",
                Convert.ToHexString(Key.Key),
                iv,
            ];
            var (exitCode, output, _) = ChildProcess.Run([
                Program,
                operation,
                .. association,
                .. frames.Select(Convert.ToHexString),
            ]);
            string[] lines = output.Split('\n');
            Assert.Equal(0, exitCode);
            if (lines.FirstOrDefault(line => line.StartsWith('!')) is { } refusal)
                throw new InvalidDataException(refusal);
            return [.. lines.Where(line => line.StartsWith('=')).Select(line => Convert.FromHexString(line[2..]))];
        }
    }

    private sealed class TheoryNeedingCryptoLibAttribute : TheoryAttribute
    {
        public TheoryNeedingCryptoLibAttribute() =>
            Skip = Environment.GetEnvironmentVariable(Variable) is null ? $"{Variable} is not set" : null;
    }
}

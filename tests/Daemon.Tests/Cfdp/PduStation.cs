using System.Security.Cryptography;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Tests.Cfdp;

/// <summary>A ground system's own CFDP, played by hand: it sends just the PDUs that it is given.</summary>
internal sealed class PduStation(Board board) : IReturnPath
{
    private const int SegmentBytes = 32;
    private const int TicksPerS = 10;

    private readonly List<byte[]> _received = [];

    public static byte[] PlanFile(ulong seed) => PackedPlan.Pack(Board.Plan with { Seed = seed });

    /// <summary>The metadata, the data and the EOF of a file.</summary>
    public static Pdu[] Pdus(Transaction id, byte[] file, int segmentBytes = SegmentBytes) =>
        [
            new MetadataPdu(id, (uint)file.Length, "day.plan", "plan"),
            .. file.Chunk(segmentBytes).Select((data, at) => new FileDataPdu(id, (uint)(at * segmentBytes), data)),
            new EndOfFilePdu(id, Condition.NoError, Checksums.Crc32C(file), (uint)file.Length),
        ];

    public static bool IsAskedFor(Pdu pdu, NakPdu nak) =>
        pdu switch
        {
            MetadataPdu => nak.Missing.Contains((0u, 0u)),
            FileDataPdu data => nak.Missing.Any(gap => gap.Start <= data.Offset && data.Offset < gap.End),
            _ => false,
        };

    public List<Pdu> Send(params IEnumerable<Pdu> pdus) => Decode(SendBytes(pdus.Select(PduCodec.Encode)));

    public List<byte[]> SendBytes(params IEnumerable<byte[]> pdus)
    {
        foreach (byte[] pdu in pdus)
        {
            // The time is the counter, so each PDU is fresh whichever station sends it.
            var now = board.Radio.Now.PlusSeconds(0.001);
            board.Node.Tick(now);
            var packet = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, 0, pdu);
            board.Node.Flight.Receive(board.Node.Key.Sign(packet, (ulong)now.UnixMicroseconds), this, now.SinceJ2000S);
        }

        return TakeReceived();
    }

    public List<Pdu> Wait(int seconds)
    {
        for (int tick = 0; tick < seconds * TicksPerS; tick++)
            board.Node.Tick(board.Radio.Now.PlusSeconds(1.0 / TicksPerS));
        return Decode(TakeReceived());
    }

    /// <summary>Sends a command, and does not wait for its answer.</summary>
    public void Order(Message command)
    {
        var now = board.Radio.Now.PlusSeconds(0.001);
        board.Node.Tick(now);
        var packet = new Telecommand(Apids.Pus, 0, command.Type.Service, command.Type.Subtype, command.Encode());
        board.Node.Flight.Receive(board.Node.Key.Sign(packet, (ulong)now.UnixMicroseconds), this, now.SinceJ2000S);
    }

    public void AssertLoads(Transaction id, byte[] file)
    {
        board.Run(Commands.LoadPlan.With(id.Number, SHA256.HashData(file)));
        Assert.Equal(PackedPlan.IdOf(file), board.Node.Flight.State.LoadedPlanId);
    }

    void IReturnPath.Send(byte[] packet)
    {
        var decoded = SpacePacket.Decode(packet);
        if (decoded.Apid == Apids.Files)
            _received.Add(decoded.Data[..^sizeof(ushort)]);
    }

    private static List<Pdu> Decode(List<byte[]> pdus) => pdus.ConvertAll(bytes => PduCodec.Decode(bytes));

    private List<byte[]> TakeReceived()
    {
        List<byte[]> taken = [.. _received];
        _received.Clear();
        return taken;
    }
}

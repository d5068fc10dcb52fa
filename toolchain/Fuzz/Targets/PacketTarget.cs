using System.Buffers.Binary;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Fuzz.Targets;

/// <summary>Sequences of packets, up through the gate into a flying node, and down into a ground station.</summary>
internal sealed class PacketTarget : IFuzzTarget
{
    private const int MaxTicks = 8;
    private const ushort SourceId = 1;

    private readonly FuzzedNode.Image _image = new(SmallFleet.Relay);

    private enum Kind
    {
        /// <summary>A <see cref="Mended.Bare"/> packet, which goes up signed with the next counter.</summary>
        Signed,

        /// <summary>A counter, then such a packet.</summary>
        Counted,

        /// <summary>Which of the packets that have gone up to send again.</summary>
        Repeat,

        /// <summary>A bare packet, which goes both ways with no signature.</summary>
        Unsigned,

        /// <summary>Bytes that go both ways with nothing mended.</summary>
        Raw,

        /// <summary>A number of ticks, and the seconds between them.</summary>
        Wait,
        Restart,
    }

    public IEnumerable<byte[]> Seeds()
    {
        var wait = Step.Of(Kind.Wait, 3, 1);
        var repeat = Step.Of(Kind.Repeat, 0);
        foreach (var command in Commands.All.Select(SampleMessages.Of))
        {
            byte[] bare = Mended.Bare(SampleMessages.Packet(command));
            yield return Step.Join(Step.Of(Kind.Signed, bare));
            yield return Step.Join(Step.Of(Kind.Signed, bare), repeat, wait, Step.Of(Kind.Restart), repeat);
        }

        byte[] ping = Mended.Bare(SampleMessages.Packet(Commands.Ping.With()));
        yield return Step.Join(Step.Of(Kind.Counted, [0x3F, .. new byte[sizeof(ulong) - 1], .. ping]));
        yield return Step.Join(Step.Of(Kind.Raw, Down(Reports.Pong.With())));
        foreach (var report in Reports.All.Concat(Events.All).Select(SampleMessages.Of))
            yield return Step.Join(Step.Of(Kind.Unsigned, Mended.Bare(Down(report))));

        uint request = Telecommand.Decode(Mended.Packet(ping)).RequestId;
        var source = new TelemetrySource();
        Message[] status =
        [
            Reports.Accepted.With(request),
            SampleMessages.Of(Reports.Summary),
            Reports.Completed.With(request, 1),
        ];
        yield return Step.Join(
            status.Select(report => Step.Of(Kind.Unsigned, Mended.Bare(source.Packet(report, SmallFleet.Epoch))))
        );
    }

    public bool Run(byte[] input)
    {
        var node = new FuzzedNode(_image);
        List<byte[]> up = [];
        List<byte[]> down = [];
        foreach (var step in Step.Split(input))
            Take(node, step, up, down);

        bool isAnyAccepted = node.Sent.Any(IsAcceptance);
        _ = node.Status();
        bool isAnyRead = down.Count > 0 && ReadOnTheGround(down);
        return isAnyAccepted || isAnyRead;
    }

    private static byte[] Down(Message report) => new TelemetrySource().Packet(report, SmallFleet.Epoch);

    private static bool IsAcceptance(byte[] packet) =>
        SpacePacket.Decode(packet).Apid == Apids.Pus && GroundStation.Decode(packet).Message.Type == Reports.Accepted;

    private void Take(FuzzedNode node, Step step, List<byte[]> up, List<byte[]> down)
    {
        void SendUp(byte[] packet)
        {
            up.Add(packet);
            node.Receive(packet);
        }

        switch (step.Kind<Kind>())
        {
            case Kind.Signed:
                SendUp(Mended.SignedPacket(step.Body, _image.Key, node.NextCounter()));
                break;
            case Kind.Counted when step.Body.Length >= sizeof(ulong):
                ulong counter = BinaryPrimitives.ReadUInt64BigEndian(step.Body);
                SendUp(Mended.SignedPacket(step.Body[sizeof(ulong)..], _image.Key, counter));
                break;
            case Kind.Repeat when up.Count > 0:
                SendUp(up[step[0] % up.Count]);
                break;
            case Kind.Unsigned:
                down.Add(Mended.Packet(step.Body));
                SendUp(down[^1]);
                break;
            case Kind.Raw:
                down.Add(step.Body);
                SendUp(step.Body);
                break;
            case Kind.Wait:
                node.Wait(step[0] % MaxTicks, step[1]);
                break;
            case Kind.Restart:
                node.Restart();
                break;
        }
    }

    /// <summary>Shows each packet as fsw would, and then has them all be the answer to a request for status.</summary>
    private bool ReadOnTheGround(List<byte[]> packets)
    {
        List<Message> messages = [];
        foreach (byte[] packet in packets)
            Finding.Takes(() => messages.Add(GroundStation.Decode(packet).Message));
        foreach (var message in messages)
            _ = message.ToString();
        Message[] structures = [.. messages.Where(each => each.Type.Service == Reports.HousekeepingService)];
        _ = StatusDisplay.Text(structures);
        _ = StatusDisplay.Json(structures);

        var unsent = new Queue<List<byte[]>>([packets]);
        var radio = new ScriptedRadio(SmallFleet.Epoch, _ => unsent.TryDequeue(out var answer) ? answer : []);
        var station = new GroundStation(radio, _image.Key, new(PatienceS: 1) { SourceId = SourceId });
        Finding.Ends(() => _ = StatusDisplay.Text(station.Status()));
        return messages.Count > 0;
    }
}

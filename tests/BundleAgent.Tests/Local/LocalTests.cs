using System.Buffers;
using Fsw.BundleAgent.Local;
using Fsw.Support;

namespace Fsw.BundleAgent.Tests.Local;

public class LocalTests
{
    private static readonly LocalFrame Send = new(LocalType.Send, "ipn:1.5")
    {
        LifetimeS = 100,
        Payload = new(new byte[3000]),
    };
    private static readonly LocalFrame Listen = new(LocalType.Listen, "ipn:1.5");

    private readonly Agent _agent = new TestNetwork(new() { StoreBytes = 8000 })[1].Agent;

    [Fact]
    public void A_payload_is_accepted_only_once_durable_and_a_full_store_makes_the_next_wait()
    {
        using var session = new LocalSession(_agent);
        Assert.Equal(Encode(Send), StreamPair.Input(session, Encode(Send, Send, Send)));
        Assert.Empty(Answers(session));
        _agent.Flush();
        Assert.Equal([LocalType.Accepted, LocalType.Accepted, LocalType.Waiting], Answers(session));
        Assert.True(session.IsBlocked);
    }

    [Fact]
    public void A_delivery_that_is_not_taken_goes_to_the_next_listener()
    {
        (byte[], int)[] connections = [(Encode(Send, Listen), 1), (Encode(Listen), 1), (Encode(Listen), 0)];
        foreach (var (frames, expected) in connections)
        {
            using var session = new LocalSession(_agent);
            StreamPair.Input(session, frames);
            _agent.Flush();
            Assert.Equal(expected, Answers(session).Count(type => type == LocalType.Delivered));
            if (frames.Length < 100 && expected == 1)
                StreamPair.Input(session, Encode(new LocalFrame(LocalType.Taken)));
        }
    }

    [Fact]
    public void A_deadline_holds_for_the_payloads_that_follow_it_until_the_next()
    {
        var onward = Send with { Text = "ipn:2.5", Payload = new(new byte[1000]) };
        var inAMinute = new LocalFrame(LocalType.Deadline) { LifetimeS = 60 };
        using var session = new LocalSession(_agent);

        StreamPair.Input(
            session,
            Encode(onward, inAMinute, onward, onward with { LifetimeS = 99 }, new(LocalType.Deadline), onward)
        );
        _agent.Flush();

        var due = Assert.Single(_agent.TallyDue());
        Assert.Equal((2, TestNetwork.At(60)), (due.Destination, due.Due));
        Assert.InRange(due.Bytes, 2000, 2300);
        Assert.Equal(Enumerable.Repeat(LocalType.Accepted, 4), Answers(session));
    }

    [Fact]
    public void Listening_on_another_node_s_endpoint_is_refused() =>
        Refusal.Says(
            () => StreamPair.Input(new LocalSession(_agent), Encode(Listen with { Text = "ipn:2.5" })),
            "ipn:2.5 is not an endpoint of node 1"
        );

    [Theory]
    [InlineData("a.bin", true)]
    [InlineData("../a.bin", false)]
    [InlineData("..", false)]
    public void A_piece_can_name_only_a_file_in_the_folder(string name, bool isPiece) =>
        Assert.Equal(isPiece, FilePiece.Decode(new(Piece(name))) is not null);

    [Fact]
    public void The_decoders_of_frames_and_pieces_survive_damage()
    {
        Mutations.Survive([Piece("a.bin")], bytes =>
            Assert.InRange(FilePiece.Decode(new(bytes))?.Pieces ?? 1, 1, FilePiece.MaxPieces)
        );
        Mutations.Survive([Encode(Send with { Payload = new([1, 2]) }, Listen)], bytes =>
        {
            using var session = new LocalSession(_agent);
            StreamPair.Input(session, bytes);
            StreamPair.Output(session);
        });
    }

    private static byte[] Piece(string name)
    {
        var output = new ArrayBufferWriter<byte>();
        new FilePiece(name, new byte[32], 25, 10, 2, new(new byte[5])).Write(output);
        return output.WrittenSpan.ToArray();
    }

    private static byte[] Encode(params LocalFrame[] frames)
    {
        var output = new ArrayBufferWriter<byte>();
        foreach (var frame in frames)
            frame.Write(output);
        return output.WrittenSpan.ToArray();
    }

    private static List<LocalType> Answers(LocalSession session)
    {
        List<LocalType> types = [];
        var output = new ReadOnlySequence<byte>(StreamPair.Output(session));
        while (LocalFrame.TryRead(ref output, 1 << 20, out var frame))
            types.Add(frame.Type);
        return types;
    }
}

using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

public enum LocalType : byte
{
    /// <summary>
    /// From the application: a payload for the endpoint in the text. Each is answered, in order, by the next two.
    /// </summary>
    Send = 1,
    Accepted = 2,
    Refused = 3,

    /// <summary>To the application: the store has no room, so the next payload waits.</summary>
    Waiting = 4,

    /// <summary>From the application: deliver what comes for the endpoint in the text.</summary>
    Listen = 5,

    /// <summary>To the application: a payload from the endpoint in the text.</summary>
    Delivered = 6,

    /// <summary>From the application: it has the oldest delivery safe.</summary>
    Taken = 7,

    /// <summary>
    /// From the application: the payloads that follow are due so many seconds from now as its lifetime gives, or with 0
    /// have no deadline. It is not answered.
    /// </summary>
    Deadline = 8,
}

/// <summary>A message between an application and its agent. All have one layout, which docs/dtn.md gives.</summary>
/// <param name="Text">An endpoint, or the cause of a refusal.</param>
public readonly record struct LocalFrame(LocalType Type, string Text = "")
{
    public Priority Priority { get; init; } = Priority.Normal;

    public BundleControls Controls { get; init; }

    public uint SourceService { get; init; }

    public uint LifetimeS { get; init; }

    public ReadOnlySequence<byte> Payload { get; init; }

    /// <summary>Takes a frame from the start of the input, if it is whole.</summary>
    public static bool TryRead(ref ReadOnlySequence<byte> input, int mostPayloadBytes, out LocalFrame frame)
    {
        frame = default;
        var reader = new WireReader(input);
        byte type = reader.ReadByte();
        byte priority = reader.ReadByte();
        if (reader.IsShort)
            return false;
        if (!Enum.IsDefined((LocalType)type) || priority > (byte)Priority.Expedited)
        {
            throw new InvalidDataException(
                $"a frame has type {type} and priority {priority}, expected 1 to 8 and 0 to 2"
            );
        }

        uint controls = reader.ReadUInt32();
        uint service = reader.ReadUInt32();
        uint lifetimeS = reader.ReadUInt32();
        string text = reader.ReadText();
        var payload = reader.ReadCounted(sizeof(uint), mostPayloadBytes, "a payload");
        if (reader.IsShort)
            return false;

        frame = new((LocalType)type, text)
        {
            Priority = (Priority)priority,
            Controls = (BundleControls)controls,
            SourceService = service,
            LifetimeS = lifetimeS,
            Payload = payload,
        };
        input = reader.Unread;
        return true;
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.PutByte((byte)Type);
        output.PutByte((byte)Priority);
        output.PutUInt32((uint)Controls);
        output.PutUInt32(SourceService);
        output.PutUInt32(LifetimeS);
        output.PutText(Text);
        output.PutUInt32((uint)Payload.Length);
        output.PutBytes(Payload);
    }
}

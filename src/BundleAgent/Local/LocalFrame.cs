using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

public enum LocalType : byte
{
    /// <summary>From the application: a payload for the endpoint in the text. Each is answered, in order, by the next two.</summary>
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
        var reader = new SequenceReader<byte>(input);
        if (!reader.TryRead(out byte type) || !reader.TryRead(out byte priority))
            return false;
        if (!Enum.IsDefined((LocalType)type) || priority > (byte)Priority.Expedited)
        {
            throw new InvalidDataException(
                $"a frame has type {type} and priority {priority}, expected 1 to 7 and 0 to 2"
            );
        }

        if (
            !reader.TryNumber(4, out ulong controls)
            || !reader.TryNumber(4, out ulong service)
            || !reader.TryNumber(4, out ulong lifetimeS)
            || !reader.TryText(out string text)
            || !reader.TryCounted(4, mostPayloadBytes, "a payload", out var payload)
        )
        {
            return false;
        }

        frame = new((LocalType)type, text)
        {
            Priority = (Priority)priority,
            Controls = (BundleControls)controls,
            SourceService = (uint)service,
            LifetimeS = (uint)lifetimeS,
            Payload = payload,
        };
        input = reader.UnreadSequence;
        return true;
    }

    public void Write(IBufferWriter<byte> output)
    {
        output.Put((byte)Type, 1);
        output.Put((byte)Priority, 1);
        output.Put((ulong)Controls, 4);
        output.Put(SourceService, 4);
        output.Put(LifetimeS, 4);
        output.PutText(Text);
        output.Put((ulong)Payload.Length, 4);
        foreach (var part in Payload)
            output.Write(part.Span);
    }
}

using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

/// <summary>The agent's end of an application's connection.</summary>
public sealed class LocalSession(Agent agent) : IStreamSession
{
    private const int MostUntaken = 64;
    private const int MostWaitingAnswers = 4096;
    private const BundleControls Allowed =
        BundleControls.AllReports | BundleControls.ReportTimes | BundleControls.MustNotFragment;

    // Null stands for an answer that waits for the store.
    private readonly Queue<LocalFrame?> _answers = [];
    private readonly Queue<bool> _settled = [];
    private readonly Queue<Delivery> _untaken = [];
    private readonly ByteBuffer _payload = new();
    private Action<bool>? _settle;
    private SendOptions _options = SendOptions.Default;
    private Endpoint? _listensOn;
    private bool _isWaiting;
    private bool _hasFailed;

    public bool IsOver => _hasFailed && _answers.Count == 0;

    public bool IsBlocked => _isWaiting || _hasFailed || _answers.Count > MostWaitingAnswers;

    public void Read(ref ReadOnlySequence<byte> input, double monotonicS)
    {
        try
        {
            for (
                var rest = input;
                !_hasFailed
                    && _answers.Count <= MostWaitingAnswers
                    && LocalFrame.TryRead(ref rest, agent.Settings.MostBundleBytes, out var frame)
                    && Handle(frame);

            )
            {
                input = rest;
            }
        }
        catch (InvalidDataException error)
        {
            _answers.Enqueue(new(LocalType.Refused, error.Message));
            _hasFailed = true;
            throw;
        }
    }

    public void Write(IBufferWriter<byte> output, double monotonicS)
    {
        while (_answers.TryPeek(out var answer) && (answer is not null || _settled.Count > 0))
        {
            (
                _answers.Dequeue()
                ?? (
                    _settled.Dequeue()
                        ? new(LocalType.Accepted)
                        : new LocalFrame(LocalType.Refused, "the disk has failed")
                )
            ).Write(output);
        }

        for (
            int written = 0;
            !_hasFailed
                && written < IStreamSession.WriteBytes
                && _untaken.Count < MostUntaken
                && _listensOn is { } endpoint
                && agent.TryDeliver(endpoint, out var delivery);

        )
        {
            new LocalFrame(LocalType.Delivered, $"{delivery.Primary.Source}")
            {
                Controls = delivery.Primary.Controls,
                Priority = delivery.Stored.Priority,
                Payload = new(delivery.Payload),
            }.Write(output);
            _untaken.Enqueue(delivery);
            written += delivery.Payload.Length;
        }
    }

    public void Dispose()
    {
        while (_untaken.TryDequeue(out var delivery))
            agent.GiveBack(delivery);
    }

    private static Endpoint EndpointOf(in LocalFrame frame) =>
        Endpoint.Parse(frame.Text)
        ?? throw new InvalidDataException(
            $"\"{frame.Text[..Math.Min(frame.Text.Length, 80)]}\" is not {Endpoint.Expected}"
        );

    private bool Handle(in LocalFrame frame)
    {
        switch (frame.Type)
        {
            case LocalType.Send:
                return Send(frame);
            case LocalType.Listen:
                _listensOn = agent.IsOwn(EndpointOf(frame))
                    ? EndpointOf(frame)
                    : throw new InvalidDataException(
                        $"{frame.Text} is not an endpoint of node {agent.Custody.NodeId.Node}"
                    );
                break;
            case LocalType.Taken when _untaken.Count > 0:
                agent.Acknowledge(_untaken.Dequeue());
                break;
            default:
                throw new InvalidDataException($"a frame of type {(int)frame.Type} is out of place");
        }

        return true;
    }

    private bool Send(in LocalFrame frame)
    {
        try
        {
            if (frame.LifetimeS == 0 || (frame.Controls & ~Allowed) != 0)
            {
                throw new InvalidDataException(
                    $"a lifetime of {frame.LifetimeS} s with flags {(long)frame.Controls:x}, expected some lifetime and flags within {(long)Allowed:x}"
                );
            }

            if (
                (_options.SourceService, _options.LifetimeS, _options.Priority, _options.Controls)
                != (frame.SourceService, frame.LifetimeS, frame.Priority, frame.Controls)
            )
            {
                _options = new()
                {
                    SourceService = frame.SourceService,
                    LifetimeS = frame.LifetimeS,
                    Priority = frame.Priority,
                    Controls = frame.Controls,
                };
            }

            frame.Payload.CopyTo(_payload.Resize((int)frame.Payload.Length));
            bool wasWaiting = _isWaiting;
            _isWaiting = !agent.TrySend(EndpointOf(frame), _payload.Span, _options, _settle ??= _settled.Enqueue);
            if (!_isWaiting)
                _answers.Enqueue(null);
            else if (!wasWaiting)
                _answers.Enqueue(new(LocalType.Waiting));
        }
        catch (InvalidDataException error)
        {
            _answers.Enqueue(new(LocalType.Refused, error.Message));
        }

        return !_isWaiting;
    }
}

using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Local;

/// <summary>The agent's end of an application's connection.</summary>
public sealed class LocalSession(Agent agent) : IStreamSession
{
    private const int MaxUntaken = 64;
    private const int MaxWaitingAnswers = 4096;
    private const BundleControls AllowedControls =
        BundleControls.AllReports | BundleControls.ReportTimes | BundleControls.MustNotFragment;

    // Null stands for an answer that waits for the store. The store's results come in the same order.
    private readonly Queue<LocalFrame?> _answers = [];
    private readonly Queue<bool> _storeResults = [];
    private readonly Queue<Delivery> _untaken = [];
    private readonly ByteBuffer _payload = new();
    private Action<bool>? _settle;
    private SendOptions _options = SendOptions.Default;
    private Endpoint? _listensOn;
    private bool _waitsForRoom;
    private bool _hasFailed;

    public bool IsOver => _hasFailed && _answers.Count == 0;

    public bool IsBlocked => _waitsForRoom || !MayRead;

    private bool MayRead => !_hasFailed && _answers.Count <= MaxWaitingAnswers;

    private bool HasAnswerReady => _answers.TryPeek(out var answer) && (answer is not null || _storeResults.Count > 0);

    public void Read(ref ReadOnlySequence<byte> input, double monotonicS)
    {
        try
        {
            while (MayRead)
            {
                var rest = input;
                bool isWhole = LocalFrame.TryRead(ref rest, agent.Settings.MostBundleBytes, out var frame);
                if (!isWhole)
                    return;

                // A payload that finds no room stays in the input, and is offered again.
                bool isHandled = TryHandle(frame);
                if (!isHandled)
                    return;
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
        while (HasAnswerReady)
        {
            var answer = TakeAnswer();
            answer.Write(output);
        }

        if (!_hasFailed && _listensOn is { } endpoint)
            WriteDeliveries(output, endpoint);
    }

    public void Dispose()
    {
        while (_untaken.TryDequeue(out var delivery))
            agent.GiveBack(delivery);
    }

    private static Endpoint EndpointOf(in LocalFrame frame)
    {
        var endpoint = Endpoint.Parse(frame.Text);
        if (endpoint is null)
            throw new InvalidDataException($"{PeerText.Quote(frame.Text)} is not {Endpoint.Expected}");
        return endpoint.Value;
    }

    private LocalFrame TakeAnswer()
    {
        var known = _answers.Dequeue();
        if (known is not null)
            return known.Value;
        bool isDurable = _storeResults.Dequeue();
        return isDurable ? new(LocalType.Accepted) : new(LocalType.Refused, "the disk has failed");
    }

    private void WriteDeliveries(IBufferWriter<byte> output, Endpoint endpoint)
    {
        int writtenBytes = 0;
        while (writtenBytes < IStreamSession.WriteBytes && _untaken.Count < MaxUntaken)
        {
            bool hasDelivery = agent.TryDeliver(endpoint, out var delivery);
            if (!hasDelivery)
                return;

            var frame = new LocalFrame(LocalType.Delivered, $"{delivery.Primary.Source}")
            {
                Controls = delivery.Primary.Controls,
                Priority = delivery.Stored.Priority,
                Payload = new(delivery.Payload),
            };
            frame.Write(output);
            _untaken.Enqueue(delivery);
            writtenBytes += delivery.Payload.Length;
        }
    }

    private bool TryHandle(in LocalFrame frame)
    {
        switch (frame.Type)
        {
            case LocalType.Send:
                SendOrRefuse(frame);
                return !_waitsForRoom;
            case LocalType.Listen:
                Listen(frame);
                return true;
            case LocalType.Deadline:
                _options = _options with { Due = frame.LifetimeS > 0 ? agent.Now.PlusSeconds(frame.LifetimeS) : null };
                return true;
            case LocalType.Taken when _untaken.Count > 0:
                var oldest = _untaken.Dequeue();
                agent.Acknowledge(oldest);
                return true;
            default:
                throw new InvalidDataException($"a frame of type {(int)frame.Type} is out of place");
        }
    }

    private void Listen(in LocalFrame frame)
    {
        var endpoint = EndpointOf(frame);
        if (!agent.IsOwn(endpoint))
            throw new InvalidDataException($"{frame.Text} is not an endpoint of node {agent.Processor.NodeId.Node}");
        if (agent.Echo.Serves(endpoint))
            throw new InvalidDataException($"{frame.Text} is the node's echo service");
        _listensOn = endpoint;
    }

    // A payload that is refused does not end the session.
    private void SendOrRefuse(in LocalFrame frame)
    {
        try
        {
            Send(frame);
        }
        catch (InvalidDataException error)
        {
            _answers.Enqueue(new(LocalType.Refused, error.Message));
        }
    }

    private void Send(in LocalFrame frame)
    {
        UpdateOptions(frame);
        var destination = EndpointOf(frame);
        var payload = _payload.Resize((int)frame.Payload.Length);
        frame.Payload.CopyTo(payload);

        _settle ??= _storeResults.Enqueue;
        bool isTaken = agent.TrySend(destination, payload, _options, _settle);
        if (isTaken)
            _answers.Enqueue(null);
        else if (!_waitsForRoom)
            _answers.Enqueue(new(LocalType.Waiting));
        _waitsForRoom = !isTaken;
    }

    private void UpdateOptions(in LocalFrame frame)
    {
        if (frame.LifetimeS == 0 || (frame.Controls & ~AllowedControls) != 0)
        {
            throw new InvalidDataException(
                $"a lifetime of {frame.LifetimeS} s with flags {(long)frame.Controls:x}, "
                    + $"expected some lifetime and flags within {(long)AllowedControls:x}"
            );
        }

        // The options are kept while they stay the same, so that a payload does not allocate new ones.
        bool areSame =
            _options.SourceService == frame.SourceService
            && _options.LifetimeS == frame.LifetimeS
            && _options.Priority == frame.Priority
            && _options.Controls == frame.Controls;
        if (areSame)
            return;
        _options = _options with
        {
            SourceService = frame.SourceService,
            LifetimeS = frame.LifetimeS,
            Priority = frame.Priority,
            Controls = frame.Controls,
        };
    }
}

using Fsw.BundleAgent.Local;
using Fsw.Ground;

namespace Fsw.Cli.Bundles;

/// <summary>Hands a file's payloads to an agent, several at a time, until it has stored them all.</summary>
internal sealed class BundleSender
{
    // Enough to share the store's syncs, and little enough for the sockets to hold while a full store makes it wait.
    private const int MaxUnansweredBytes = 1 << 20;

    // What each payload counts against that limit beyond its own length.
    private const int OverheadBytes = 1024;

    private readonly AgentConnection _connection;
    private readonly ProgressBar _progress;
    private readonly long _total;
    private readonly double _waitS;
    private long _written;
    private long _stored;
    private bool _hasWaitedForRoom;

    private BundleSender(AgentConnection connection, ProgressBar progress, long total, double waitS)
    {
        _connection = connection;
        _progress = progress;
        _total = total;
        _waitS = waitS;
    }

    private long Unanswered => _written - _stored;

    /// <param name="request">The frame that each payload goes in.</param>
    /// <param name="waitS">How long to wait for each answer, or 0 for ever.</param>
    public static void Send(AgentConnection connection, LocalFrame request, OutgoingFile file, double waitS)
    {
        using var progress = new ProgressBar("Storing");
        progress.Show(0);
        var sender = new BundleSender(connection, progress, file.PayloadCount, waitS);
        foreach (var payload in file.Payloads())
            sender.Write(request with { Payload = payload });
        while (sender.Unanswered > 0)
            sender.AwaitAnswer();
    }

    private void Write(LocalFrame frame)
    {
        long frameBytes = frame.Payload.Length + OverheadBytes;
        while (Unanswered > 0 && (Unanswered + 1) * frameBytes > MaxUnansweredBytes)
            AwaitAnswer();
        _connection.Write(frame);
        _written++;
    }

    private void AwaitAnswer()
    {
        var frame = _connection.Read(_waitS);
        if (frame is not { } answer)
        {
            throw new TimeoutException(
                $"the agent has stored {_stored:N0} of {_total:N0} bundles, and no more in {_waitS} s"
            );
        }

        if (answer.Type == LocalType.Accepted)
        {
            _stored++;
            _progress.Show((double)_stored / _total);
            return;
        }

        if (!_hasWaitedForRoom)
            Console.Error.WriteLine("fsw: the store is full or failing, so this waits for room");
        if (answer.Type == LocalType.Waiting)
            _hasWaitedForRoom = true;
    }
}

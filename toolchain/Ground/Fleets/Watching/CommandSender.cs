using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>Sends each command on a link of its own, so that it waits for no poll and no other command.</summary>
internal sealed class CommandSender(Logbook logbook, Workers workers)
{
    private const int MaxPending = 200;

    private readonly Lock _gate = new();
    private readonly List<Pending> _pending = [];

    /// <exception cref="InvalidDataException">Too many are under way.</exception>
    public FleetCommand Send(FleetNode node, Message message, Instant now)
    {
        lock (_gate)
        {
            if (_pending.Count >= MaxPending)
                throw new InvalidDataException($"{MaxPending} commands are waiting for a verdict, which is the limit");

            // A repeat of the earlier order could otherwise arrive last, and undo this one.
            var overruled = _pending.Where(each =>
                each.Command.Node == node.Id && SetSameSwitch(each.Command.Message, message)
            );
            foreach (var earlier in overruled)
                earlier.Stop.Cancel();

            var pending = new Pending(
                logbook.Begin(node.Id, now, message),
                CancellationTokenSource.CreateLinkedTokenSource(workers.Stop)
            );
            _pending.Add(pending);
            workers.Start(() => Finish(pending, Run(node, pending)));
            return pending.Command;
        }
    }

    private static bool SetSameSwitch(Message one, Message other)
    {
        if (one.Type != other.Type)
            return false;
        if (one.Type == Commands.InhibitTerminal)
            return one.Whole("terminal") == other.Whole("terminal");
        return one.Type == Commands.SetSafeMode;
    }

    private (CommandOutcome Outcome, string Cause) Run(FleetNode node, Pending pending)
    {
        try
        {
            using var link = new NodeLink(node, pending.Stop.Token);
            return link.Station.TryRun(pending.Command.Message) is null
                ? (CommandOutcome.Unknown, "the node has restarted, or no longer remembers it; read its state")
                : (CommandOutcome.Completed, "");
        }
        catch (InvalidDataException refusal)
        {
            return (CommandOutcome.Refused, refusal.Message);
        }
        catch (OperationCanceledException)
        {
            bool isStopping = workers.Stop.IsCancellationRequested;
            string cause = isStopping ? "the console stopped" : "a later command took its place";
            return (CommandOutcome.Unknown, $"{cause} before the verdict came");
        }
        catch (Exception error) when (NodeLink.IsFailure(error))
        {
            return (CommandOutcome.Unknown, error.Message);
        }
    }

    private void Finish(Pending pending, (CommandOutcome Outcome, string Cause) verdict)
    {
        logbook.Update(pending.Command with { Outcome = verdict.Outcome, Cause = verdict.Cause });
        lock (_gate)
        {
            _pending.Remove(pending);
            pending.Stop.Dispose();
        }
    }

    private sealed record Pending(FleetCommand Command, CancellationTokenSource Stop);
}

using System.Security.Cryptography;

namespace Fsw.OperatorConsole.Commanding;

/// <summary>What the operator is asked to confirm.</summary>
/// <param name="Ticket">Sends this command, once.</param>
/// <param name="Command">With the values that go on the link.</param>
internal sealed record Confirmation(string Ticket, string Effect, string To, string Command, string? Warning);

internal sealed record SendRequest(string Ticket);

/// <param name="Number">The command's, in the history.</param>
internal sealed record SendReceipt(long Number);

/// <summary>
/// Holds each command between its review and its confirmation. So what is sent is what was shown, and a double click
/// or a request that the browser repeats sends nothing more.
/// </summary>
internal sealed class Confirmations(IWatchedFleet watched, TimeProvider clock)
{
    private const int TicketHexDigits = 32;
    private const int MaxWaiting = 100;

    // A review's warnings are about the fleet as it was then.
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(5);

    private readonly List<Waiting> _waiting = [];

    public Confirmation Review(CommandForm form)
    {
        var draft = new Drafter(watched.Fleet, watched.Snapshot()).Draft(form);
        string ticket = RandomNumberGenerator.GetHexString(TicketHexDigits, lowercase: true);
        lock (_waiting)
        {
            if (_waiting.Count == MaxWaiting)
                _waiting.RemoveAt(0);
            _waiting.Add(new(ticket, draft, clock.GetTimestamp()));
        }

        string to = $"{draft.To} at {draft.To.Address}";
        return new(ticket, draft.Effect, to, CommandText.Of(draft.Command), draft.Warning);
    }

    public SendReceipt Send(SendRequest request)
    {
        var draft = Take(request.Ticket);
        return new(watched.Send(draft.To.Id, draft.Command).Number);
    }

    private CommandDraft Take(string ticket)
    {
        lock (_waiting)
        {
            _waiting.RemoveAll(waiting => clock.GetElapsedTime(waiting.ReviewedAt) > Lifetime);
            if (_waiting.Find(waiting => waiting.Ticket == ticket) is not { } found)
                throw new InvalidDataException("this confirmation is used or too old; review the command again");
            _waiting.Remove(found);
            return found.Draft;
        }
    }

    private sealed record Waiting(string Ticket, CommandDraft Draft, long ReviewedAt);
}

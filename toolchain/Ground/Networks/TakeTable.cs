using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>A time, in whole seconds on its table's axis, in which a node makes data, such as an image.</summary>
internal readonly record struct Take(long Node, double StartS, double EndS, double RateMbps, int Line);

/// <summary>The takes in the file that a network file names.</summary>
/// <param name="IsDated">Whether its times are Unix seconds, and not seconds from the plan's start.</param>
/// <param name="Notes">What was left out, rounded or assumed in reading it.</param>
internal sealed record TakeTable(string Path, IReadOnlyList<Take> Takes, bool IsDated, IReadOnlyList<string> Notes)
{
    // A plan ends with its last contact, and the next may start later. What is taken in between is carried into it.
    private const int KeptAfterHorizonS = 86_400;

    /// <summary>
    /// Adds the takes to the production of a plan's nodes. No source is then endless, so that one with no take on
    /// some day has nothing to send.
    /// </summary>
    /// <param name="epoch">When the plan starts, if that is known.</param>
    public Plan AddTo(Plan plan, Instant? epoch)
    {
        int untilS = plan.HorizonS + KeptAfterHorizonS;
        var kept = From(epoch).Where(take => take.EndS > 0 && take.StartS < untilS);
        var takesOf = kept.ToLookup(take => take.Node, take => Clipped(take, untilS));
        return plan with { Nodes = [.. plan.Nodes.Select(WithItsTakes)] };

        Node WithItsTakes(Node node)
        {
            if (node.Role != NodeRole.Source && !takesOf.Contains(node.Id))
                return node;
            var spans = ProductionSpan.Of(node.Production ?? []).Concat(takesOf[node.Id]);
            return node with { Production = ProductionSpan.Sum(spans) };
        }
    }

    /// <summary>Its own notes, and what a finished plan has left out of it.</summary>
    public IEnumerable<string> NotesFor(Plan plan)
    {
        var ids = plan.Nodes.Select(node => node.Id).ToHashSet();
        Take[] takes = [.. From(plan.Epoch)];
        return
        [
            .. Notes,
            .. NoteFirst(take => !ids.Contains(take.Node), "a take at a node with no contact is left out"),
            .. NoteFirst(take => take.StartS < 0, "what is taken before the plan's start is left out"),
            .. NoteFirst(
                take => take.EndS > plan.HorizonS,
                $"what is taken after the plan's end, second {plan.HorizonS}, cannot be sent in it"
            ),
        ];

        IEnumerable<string> NoteFirst(Predicate<Take> applies, string message)
        {
            var found = Array.FindAll(takes, applies);
            return found.Length == 0 ? [] : [LineNote.Of(Path, found[0].Line, message, found.Length)];
        }
    }

    private static ProductionSpan Clipped(Take take, int untilS) =>
        new((int)Math.Max(0, take.StartS), (int)Math.Min(untilS, take.EndS), take.RateMbps);

    /// <summary>The takes, in seconds from a plan's start.</summary>
    private IEnumerable<Take> From(Instant? epoch)
    {
        if (!IsDated)
            return Takes;
        if (epoch is not { UnixSeconds: var originS })
        {
            throw new InvalidDataException(
                $"{Path} has dates, and the contact plan only relative times; give the plan's start with --epoch"
            );
        }

        return Takes.Select(take => take with { StartS = take.StartS - originS, EndS = take.EndS - originS });
    }
}

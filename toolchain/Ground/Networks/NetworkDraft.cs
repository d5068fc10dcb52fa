using System.Text;
using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Guesses a network file from a contact plan, for the operator to edit.</summary>
public static class NetworkDraft
{
    // The Moon is nearer than this, and no planet is.
    private const double SameBodyRangeS = 10;

    /// <param name="givenRoles">The roles that the operator knows. A later one counts over an earlier.</param>
    public static string Write(ContactPlan plan, IReadOnlyList<(IdRange Ids, NodeRole Role)> givenRoles)
    {
        Contact[] contacts = plan.BetweenNodes();
        if (Array.Find(contacts, contact => contact.Tx == 0 || contact.Rx == 0) is { } zero)
            throw new InvalidDataException($"{plan.Path}:{zero.Line}: found node 0, but a network's nodes start at 1");
        long[] ids = [.. contacts.SelectMany(contact => new[] { contact.Tx, contact.Rx }).Distinct().Order()];
        if (givenRoles.Select(group => group.Ids).FirstOrDefault(range => !ids.Any(range.Contains)) is { } absent)
        {
            throw new InvalidDataException(
                $"{plan.Path}: a role is given to {absent}, but no contact joins such a node to another"
            );
        }

        var roles = Roles(ids, contacts, givenRoles);
        var bodies = Bodies([.. ids.OrderByDescending(id => roles[id])], contacts);
        bool hasRates = contacts.All(contact => contact.RateBitsPerS is < double.PositiveInfinity);
        var text = new StringBuilder(
            $"""
            # A draft. Check each role and body, which are guesses, and put in your terminals' figures.
            # Data flows from a source to the ground, directly or through one relay.
            light_time = true
            fairness = {PaperFigures.Fairness}

            """
        );
        foreach (var run in Runs(ids, id => (roles[id], bodies[id], plan.Names.ContainsKey(id))))
        {
            var (role, body) = (roles[run[0]], bodies[run[0]]);
            string names = plan.Names.ContainsKey(run[0])
                ? $"\nnames = [{string.Join(", ", run.Select(id => Quoted(plan.Names[id])))}]"
                : "";
            text.Append(
                null,
                $"""

                [[nodes]]
                ids = "{new IdRange(run[0], run[^1])}"{names}
                role = "{role.ToString().ToLowerInvariant()}"
                body = "{body}"
                terminals = {(role == NodeRole.Relay ? 2 : 1)}
                slew_deg_s = {PaperFigures.DeepSpaceSlewDegPerS}
                {(
                    hasRates
                        ? "# With no rate_mbps, the plan's rates count."
                        : $"rate_mbps = {(body == "earth" ? PaperFigures.NearRateMbps : PaperFigures.DeepSpaceRateMbps)}"
                )}

                """
            );
        }

        return text.ToString();
    }

    // In a plan whose contacts all go both ways, nothing marks the ground, so the highest number stands in.
    private static Dictionary<long, NodeRole> Roles(
        long[] ids,
        Contact[] contacts,
        IReadOnlyList<(IdRange Ids, NodeRole Role)> given
    )
    {
        var roles = ids.Where(id => given.Any(group => group.Ids.Contains(id)))
            .ToDictionary(id => id, id => given.Last(group => group.Ids.Contains(id)).Role);
        var (senders, receivers) = (
            contacts.Select(contact => contact.Tx).ToHashSet(),
            contacts.Select(contact => contact.Rx).ToHashSet()
        );
        foreach (long id in ids.Where(id => senders.Contains(id) != receivers.Contains(id)))
            roles.TryAdd(id, senders.Contains(id) ? NodeRole.Source : NodeRole.Ground);
        if (!roles.ContainsValue(NodeRole.Ground) && ids.Except(roles.Keys).ToArray() is [.., var highest])
            roles[highest] = NodeRole.Ground;
        var seeGround = contacts
            .Where(contact => roles.GetValueOrDefault(contact.Rx) == NodeRole.Ground)
            .Select(contact => contact.Tx)
            .ToHashSet();
        foreach (long id in ids.Where(id => !seeGround.Contains(id)))
            roles.TryAdd(id, NodeRole.Source);
        var rest =
            roles.ContainsValue(NodeRole.Source) && !given.Any(group => group.Role == NodeRole.Relay)
                ? NodeRole.Relay
                : NodeRole.Source;
        foreach (long id in ids)
            roles.TryAdd(id, rest);
        return roles;
    }

    /// <summary>Nodes that short ranges join, or that one far node sees at nearly one range, share a body. The first is the Earth.</summary>
    private static Dictionary<long, string> Bodies(long[] ids, Contact[] contacts)
    {
        var partners = contacts
            .SelectMany(contact =>
                new[]
                {
                    (Id: contact.Tx, Partner: contact.Rx, contact.RangeS),
                    (Id: contact.Rx, Partner: contact.Tx, contact.RangeS),
                }
            )
            .DistinctBy(end => (end.Id, end.Partner))
            .ToLookup(end => end.Id, end => (end.Partner, RangeS: end.RangeS ?? 0));
        Dictionary<long, string> bodies = [];
        int count = 0;
        foreach (long first in ids.Where(id => !bodies.ContainsKey(id)))
        {
            string body = bodies[first] = ++count == 1 ? "earth" : $"body-{count}";
            for (Queue<long> waiting = new([first]); waiting.TryDequeue(out long id); )
            {
                var near = partners[id]
                    .SelectMany(sight =>
                        sight.RangeS < SameBodyRangeS
                            ? [sight.Partner]
                            : partners[sight.Partner]
                                .Where(back => Math.Abs(back.RangeS - sight.RangeS) < SameBodyRangeS)
                                .Select(back => back.Partner)
                    );
                foreach (long other in near.Where(other => bodies.TryAdd(other, body)))
                    waiting.Enqueue(other);
            }
        }

        return bodies;
    }

    private static List<List<long>> Runs<T>(long[] ids, Func<long, T> kind)
        where T : IEquatable<T>
    {
        List<List<long>> runs = [];
        foreach (long id in ids)
        {
            if (runs is [.., [.., var last] run] && last + 1 == id && kind(last).Equals(kind(id)))
                run.Add(id);
            else
                runs.Add([id]);
        }

        return runs;
    }

    private static string Quoted(string name) =>
        $"\"{string.Concat(name.Select(letter => letter is '"' or '\\' || char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}"))}\"";
}

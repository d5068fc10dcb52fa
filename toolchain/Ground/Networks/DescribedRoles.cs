using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>The roles that a report or a list of nodes gives away, where contacts that go both ways do not.</summary>
internal static partial class DescribedRoles
{
    public static IEnumerable<(IdRange Ids, NodeRole Role)> Of(ContactPlan plan, long[] ids)
    {
        foreach (long id in ids)
        {
            string description = plan.Descriptions.GetValueOrDefault(id, "");
            if (plan.Stations.Contains(id) || GroundWords().IsMatch(description))
                yield return (new(id, id), NodeRole.Ground);
            else if (RelayWords().IsMatch(description))
                yield return (new(id, id), NodeRole.Relay);
        }
    }

    [GeneratedRegex(@"\b(ground station|(control|operations) cent(re|er))\b", RegexOptions.IgnoreCase)]
    private static partial Regex GroundWords();

    // A "Gateway User" is no relay.
    [GeneratedRegex(@"\b(relay|gateway)\b(?! user)", RegexOptions.IgnoreCase)]
    private static partial Regex RelayWords();
}

using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>
/// The penalties of the constraints that a plan uses, asked as one. <see cref="Penalty"/> explains each call.
/// </summary>
internal sealed class PenaltySet
{
    private readonly Penalty[] _all;
    private readonly Penalty[][] _atNode;

    public PenaltySet(Workspace space)
    {
        _all = [.. Constraint.All.Select(constraint => constraint.PenaltyIn(space)).OfType<Penalty>()];
        var byRole = Enum.GetValues<NodeRole>()
            .ToDictionary(role => role, role => Array.FindAll(_all, penalty => penalty.Role == role));
        _atNode = Array.ConvertAll(space.Index.Nodes, node => byRole[node.Role]);
    }

    public ReadOnlySpan<Penalty> All => _all;

    public double TurnPeriodS => _all.Select(penalty => penalty.TurnPeriodS).Append(double.PositiveInfinity).Min();

    public ReadOnlySpan<Penalty> At(int node) => _atNode[node];

    public Verdict Judge()
    {
        Verdict sum = default;
        foreach (var penalty in _all)
        {
            var (severity, chargeS, chargeMbit) = penalty.Judge();
            sum = new(sum.Severity + severity, sum.ChargeS + chargeS, sum.ChargeMbit + chargeMbit);
        }

        return sum;
    }

    /// <summary>The wish of the last constraint that has one. Fairness always has, so it is asked last.</summary>
    public double WantedGrowthS(in LinkSlot link)
    {
        for (int at = _all.Length - 1; at >= 0; at--)
        {
            double? wantedS = _all[at].WantedGrowthS(link);
            if (wantedS.HasValue)
                return wantedS.Value;
        }

        return 0;
    }

    public bool IsInNeed(int source)
    {
        foreach (var penalty in At(source))
        {
            if (penalty.IsInNeed(source))
                return true;
        }

        return false;
    }

    public bool WantsShortLink(int source)
    {
        foreach (var penalty in At(source))
        {
            if (penalty.WantsShortLink(source))
                return true;
        }

        return false;
    }

    public double OwedS(int source)
    {
        double owedS = 0;
        foreach (var penalty in At(source))
            owedS += penalty.OwedS(source);
        return owedS;
    }

    public double GreedyHandicap(int source, int typicalLinkS)
    {
        double handicap = 0;
        foreach (var penalty in At(source))
            handicap += penalty.GreedyHandicap(source, typicalLinkS);
        return handicap;
    }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Scoring;

/// <summary>What a schedule does for one burst.</summary>
/// <param name="ArrivedGbit">How much of it arrives, with any that an earlier plan has delivered.</param>
/// <param name="ArrivalS">When the last of it arrives, or null if some never does.</param>
public sealed record BurstFate(Burst Burst, double ArrivedGbit, double? ArrivalS)
{
    public bool IsOnTime => ArrivalS <= Burst.DueS + BurstTally.RoundingS;

    public override string ToString()
    {
        string origin = Burst.Parts is [var first, ..] ? $" from node {first.Node}" : "";
        string destination = Burst.To is { } node ? $" to node {node}" : "";
        string burst = $"burst of {Burst.Gbit} Gbit{origin}{destination}, due at {Burst.DueS}";
        if (ArrivalS is not { } arrivalS)
            return $"{burst}: incomplete, {ArrivedGbit:0.###} Gbit arrives";

        string verdict = IsOnTime ? "on time" : $"{arrivalS - Burst.DueS:0.###} s late";
        return $"{burst}: {verdict}, arrives at {arrivalS:0.###}";
    }
}

using System.Text.Json;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>Some explanations, each with the cost of forcing its pins, as text or as JSON.</summary>
public sealed class Answers
{
    // The first pinned plan is always scheduled. Others are, while all of them together take no more than this.
    private const long MaxSolvingSteps = 3_000_000;
    private const long MinStepsOfASolve = 200_000;
    private const int Decimals = 6;

    private readonly Situation _situation;
    private readonly List<(Explanation Explanation, Forcing? Forcing)> _all = [];

    /// <param name="solve">It schedules a pinned plan afresh. With none, pins are only laid over the schedule.</param>
    public Answers(Explainer explainer, IEnumerable<Explanation> explanations, Func<Plan, Schedule>? solve)
    {
        _situation = explainer.Situation;
        long solvesLeft = Math.Max(1, MaxSolvingSteps / Math.Max(MinStepsOfASolve, _situation.Plan.BudgetSteps));
        foreach (var explanation in explanations)
        {
            if (explanation.Pins.Count == 0)
            {
                _all.Add((explanation, null));
                continue;
            }

            _all.Add((explanation, explainer.Force(explanation.Pins, solvesLeft > 0 ? solve : null)));
            solvesLeft--;
        }
    }

    /// <param name="showsAll">If not, a long answer is summed up.</param>
    public string ToText(bool showsAll)
    {
        if (_all.Count > 0)
        {
            return string.Join(
                '\n',
                _all.Select(each => new ExplanationText(_situation.Words, showsAll).Of(each.Explanation, each.Forcing))
            );
        }

        string bursts = _situation.Bursts.All.Count > 0 ? ", and every burst is on time" : "";
        return $"Every node has a link{bursts}. Ask of one with --node, or of a window with --from, --to and --at.\n";
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        var epoch = _situation.Plan.Epoch;
        json.WriteStartObject();
        json.WriteString("digest", $"{_situation.Schedule.Digest():x16}");
        if (epoch is { } start)
            json.WriteString("epoch", start.ToString());
        json.WriteNumber("valueTbit", Math.Round(_situation.Score.ValueTbit, Decimals));
        json.WriteStartArray("answers");
        var writer = new ExplanationJson(json, epoch);
        foreach (var (explanation, forcing) in _all)
            writer.Write(explanation, forcing);
        json.WriteEndArray();
        json.WriteEndObject();
    }
}

using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>Reads A-SABR's own format. Its rates have no unit, and A-SABR puts ION's bytes per second in them unchanged.</summary>
internal static class ASabrPlanReader
{
    public static void Read(string text, PlanDraft draft)
    {
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            draft.Line++;
            string[] words = CommandWords.Of(line);
            switch ((words.FirstOrDefault()?.ToLowerInvariant(), words.Length))
            {
                case (null, _):
                    break;
                case ("node", >= 3):
                    draft.Names[draft.Node(words[1], 0)] = words[2];
                    break;
                case ("contact", 7):
                case ("contact", 8) when char.IsLetter(words[5][0]):
                    double Time(int at) => draft.FromOffset(draft.Number(words[at], "the time", 0, int.MaxValue));
                    draft.Add(
                        new(draft.Node(words[1], 0), draft.Node(words[2], 0), Time(3), Time(4), draft.Line)
                        {
                            RateBitsPerS = 8 * draft.Number(words[^2], "the rate", 1e-9, 1e15),
                            RangeS = draft.Number(words[^1], "the delay", 0, PlanLimits.RangeS),
                        }
                    );
                    break;
                default:
                    throw draft.Error(
                        $"found {Spelling.Quote(string.Join(' ', words))}, expected \"node NUMBER NAME\" or \"contact FROM TO START END RATE DELAY\""
                    );
            }
        }
    }
}

using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>
/// Reads A-SABR's own format. Its rates have no unit, and A-SABR puts ION's bytes per second in them unchanged.
/// </summary>
internal static class ASabrPlanReader
{
    private const double MinBytesPerS = 1e-9;

    public static void Read(string text, PlanDraft draft)
    {
        TextLines.CheckLimits(text, draft.Path, PlanFileLimits.Rows);
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            draft.Line++;
            string[] words = CommandWords.Of(line);
            if (words.Length > 0)
                ReadCommand(words, draft);
        }
    }

    private static void ReadCommand(string[] words, PlanDraft draft)
    {
        string[] arguments = words[1..];
        switch (words[0].ToLowerInvariant(), arguments)
        {
            case ("node", [var number, var name, ..]):
                long id = draft.Node(number, min: 0);
                draft.Names[id] = name;
                break;
            case ("contact", [_, _, _, _, _, _]):
                AddContact(arguments, draft);
                break;

            // A word may stand between the end and the rate.
            case ("contact", [_, _, _, _, var marker, _, _]) when char.IsLetter(marker[0]):
                AddContact(arguments, draft);
                break;
            default:
                throw draft.Error(
                    $"found {CommandWords.Quote(words)}, "
                        + "expected \"node NUMBER NAME\" or \"contact FROM TO START END RATE DELAY\""
                );
        }
    }

    private static void AddContact(string[] arguments, PlanDraft draft)
    {
        long tx = draft.Node(arguments[0], min: 0);
        long rx = draft.Node(arguments[1], min: 0);
        double startS = TimeS(arguments[2], draft);
        double endS = TimeS(arguments[3], draft);
        double bytesPerS = draft.Number(arguments[^2], "the rate", MinBytesPerS, CommandWords.MaxBytesPerS);
        double rangeS = draft.Number(arguments[^1], "the delay", 0, PlanLimits.RangeS);
        draft.Add(
            new(tx, rx, startS, endS, draft.Line) { RateBitsPerS = DataUnits.BitsPerByte * bytesPerS, RangeS = rangeS }
        );
    }

    private static double TimeS(string word, PlanDraft draft)
    {
        double offsetS = draft.Number(word, "the time", 0, int.MaxValue);
        return draft.FromOffset(offsetS);
    }
}

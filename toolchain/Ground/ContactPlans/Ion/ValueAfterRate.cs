using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>
/// The last value of "a contact", which is a confidence to ION and a light time to pyCGR. With no dialect given, only
/// the whole file tells which it is, so a refusal waits until the end.
/// </summary>
internal sealed class ValueAfterRate(PlanDraft draft)
{
    private bool _couldBePyCgr = draft.Settings.Dialect is null;
    private (int Line, string Word)? _first;
    private InvalidDataException? _outOfRange;

    /// <param name="word">Null where the line ends with the rate.</param>
    public void Apply(string? word, DraftContact contact)
    {
        if (word is null)
        {
            RuleOutPyCgr();
            return;
        }

        bool couldBeLightTime = word.All(char.IsAsciiDigit) || ReadConfidence(word) > 1;
        if (!couldBeLightTime)
            RuleOutPyCgr();
        if (draft.Settings.Dialect == PlanDialect.PyCgr)
        {
            contact.RangeS = draft.Number(word, "the light time", 0, PlanLimits.RangeS);
            return;
        }

        _first ??= (draft.Line, word);
        contact.Confidence = ReadConfidence(word);
        if (contact.Confidence > 1)
        {
            _outOfRange ??= draft.Error(
                $"the confidence is {word}, expected 0 to 1; if it is a light time, give --dialect pycgr"
            );
        }
    }

    public void RuleOutPyCgr() => _couldBePyCgr = false;

    public void RefuseIfAmbiguous()
    {
        if (!_couldBePyCgr || _first is not { } first)
            return;
        draft.Line = first.Line;
        throw draft.Error(
            $"with no \"a range\" line, the last value, {first.Word}, could be pyCGR's light time or ION's confidence; "
                + "give --dialect pycgr or --dialect ion"
        );
    }

    public void RefuseIfOutOfRange()
    {
        if (_outOfRange is not null)
            throw _outOfRange;
    }

    // It may yet prove to be a light time, so it has a light time's limit.
    private double ReadConfidence(string word) => draft.Number(word, "the confidence", 0, PlanLimits.RangeS);
}

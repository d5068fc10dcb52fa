using Fsw.Astro;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>
/// Applies to a draft the commands of ionadmin that change a plan, and the "a position" lines of the paper's authors.
/// Each method takes all the words of its line.
/// </summary>
internal sealed class IonPlanEditor(PlanDraft draft)
{
    private const double MaxIonBitsPerS = (double)DataUnits.BitsPerByte * uint.MaxValue;
    private const double MaxCoordinateKm = 1e15;

    // In place of a contact's start.
    private const string Registration = "-1";
    private const string Hypothetical = "0";
    private const string AnyStart = "*";

    private readonly IonValues _values = new(draft);
    private readonly IonRanges _ranges = new(draft);
    private readonly IonSpans _contacts = new(draft);
    private readonly HashSet<DraftContact> _deleted = new(ReferenceEqualityComparer.Instance);
    private readonly ValueAfterRate _valueAfterRate = new(draft);
    private readonly Dictionary<(long Tx, long Rx, double StartS, double EndS), Vector3D> _linesOfSight = [];

    public void AddContact(string[] words)
    {
        if (draft.Settings.Dialect == PlanDialect.PyCgr)
            CheckForm(words, "a contact START END FROM TO BYTES_PER_S LIGHT_SECONDS");
        else
            CheckForm(words, "a contact START END FROM TO BYTES_PER_S [CONFIDENCE]");

        string start = words[2];
        if (start == Registration)
        {
            draft.Note("a start of -1 registers a node and is no contact, so it is left out");
            return;
        }

        if (start == Hypothetical && _values.IsIon)
        {
            draft.Note("a start of 0, unlike +0, is a hypothetical contact, which is left out");
            return;
        }

        var contact = ReadSpan(words);
        contact.RateBitsPerS = _values.RateBitsPerS(words[6]);
        _valueAfterRate.Apply(words.ElementAtOrDefault(7), contact);
        if (contact.RateBitsPerS > MaxIonBitsPerS && _values.IsIon)
            draft.Note("the rate is read as written, but ION would wrap it at 32 bits");
        draft.Add(contact);
        if (contact.StartS <= contact.EndS)
            _contacts.Add(contact);
    }

    public void AddRange(string[] words)
    {
        CheckForm(words, "a range START END FROM TO LIGHT_SECONDS");
        var range = ReadSpan(words);
        range.RangeS = _values.RangeS(words[6]);
        _ranges.Add(range);
        _valueAfterRate.RuleOutPyCgr();
    }

    public void AddPosition(string[] words)
    {
        CheckForm(words, "a position START END FROM TO X Y Z X Y Z");
        var span = ReadSpan(words);
        var receiverKm = ReadPointKm(words.AsSpan(9));
        var senderKm = ReadPointKm(words.AsSpan(6));
        _linesOfSight[span.Key] = (receiverKm - senderKm).Unit();
    }

    public void ChangeContact(string[] words)
    {
        CheckForm(words, "c contact START FROM TO BYTES_PER_S [CONFIDENCE]");
        var selection = ReadSelection(words);
        double bitsPerS = _values.RateBitsPerS(words[5]);
        var contacts = _contacts.Find(selection);
        if (contacts.Count == 0)
            draft.Note("there is no such contact to change");

        bool setsConfidence = contacts.Count > 0 && words.Length > 6;
        double? confidence = setsConfidence ? draft.Number(words[6], "the confidence", 0, 1) : null;
        foreach (var contact in contacts)
        {
            contact.RateBitsPerS = bitsPerS;
            contact.Confidence = confidence ?? contact.Confidence;
        }
    }

    public void DeleteContact(string[] words)
    {
        CheckForm(words, "d contact START|* FROM TO");
        var deleted = _contacts.Remove(ReadSelection(words));
        _deleted.UnionWith(deleted);
        if (deleted.Count == 0)
            draft.Note("there is no such contact to delete");
    }

    public void DeleteRange(string[] words)
    {
        CheckForm(words, "d range START|* FROM TO");
        int deleted = _ranges.Remove(ReadSelection(words));
        if (deleted == 0)
            draft.Note("there is no such range to delete");
    }

    public void MoveReference(string[] words)
    {
        CheckForm(words, "@ TIME");
        _values.MoveReference(words[1]);
    }

    public void ForgetReference() => _values.ForgetReference();

    /// <summary>Refuses a file whose dialect is in doubt, and gives each contact its range and line of sight.</summary>
    public void Finish()
    {
        _valueAfterRate.RefuseIfAmbiguous();
        if (_values.Ambiguity is { } ambiguity)
            throw ambiguity;
        _valueAfterRate.RefuseIfOutOfRange();

        draft.Contacts.RemoveAll(_deleted.Contains);
        foreach (var contact in draft.Contacts)
        {
            draft.Line = contact.Line;
            if (contact.RateBitsPerS == 0)
                draft.Note("a contact of rate 0 is left out, as in ION");
            contact.RangeS ??= _ranges.Find(contact);
            contact.LineOfSight = _linesOfSight.GetValueOrDefault(contact.Key);
        }

        draft.Contacts.RemoveAll(contact => contact.RateBitsPerS == 0);
        _ranges.NoteUnused();
    }

    /// <summary>Checks that a line has a word for each of the form's. One in brackets is optional.</summary>
    private void CheckForm(string[] words, string form)
    {
        int maxWords = form.AsSpan().Count(' ') + 1;
        int minWords = maxWords - form.AsSpan().Count('[');
        if (words.Length < minWords || words.Length > maxWords)
            throw draft.Error($"found {words.Length} fields in {CommandWords.Quote(words)}, expected \"{form}\"");
    }

    /// <summary>Reads the START END FROM TO of an "a" command.</summary>
    private DraftContact ReadSpan(string[] words)
    {
        long tx = _values.Node(words[4]);
        long rx = _values.Node(words[5]);
        double startS = _values.TimeS(words[2]);
        double endS = _values.TimeS(words[3]);
        return new(tx, rx, startS, endS, draft.Line);
    }

    /// <summary>Reads the START FROM TO of a "c" or "d" command.</summary>
    private IonSelection ReadSelection(string[] words)
    {
        string start = words[2];
        long tx = _values.Node(words[3]);
        long rx = _values.Node(words[4]);
        if (start == AnyStart)
            return new(tx, rx, StartS: null);

        // Such contacts were left out when they were added.
        if (_values.IsIon && start is Hypothetical or Registration)
            return new(tx, rx, double.NaN);

        return new(tx, rx, _values.TimeS(start));
    }

    private Vector3D ReadPointKm(ReadOnlySpan<string> words)
    {
        double x = ReadCoordinateKm(words[0]);
        double y = ReadCoordinateKm(words[1]);
        double z = ReadCoordinateKm(words[2]);
        return new(x, y, z);
    }

    private double ReadCoordinateKm(string word) =>
        draft.Number(word, "a coordinate", -MaxCoordinateKm, MaxCoordinateKm);
}

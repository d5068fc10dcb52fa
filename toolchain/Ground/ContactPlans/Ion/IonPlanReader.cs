using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>Follows ionadmin's commands, and the "a position" lines of the paper's authors. It runs none of them.</summary>
internal sealed class IonPlanReader(PlanDraft draft)
{
    private static readonly string[] Added = ["contact", "range", "position"];

    // What bpadmin, ltpadmin and the other tools add, in a file that does not mark their sections.
    private static readonly string[] AddedByOtherTools =
    [
        "endpoint",
        "plan",
        "planduct",
        "outduct",
        "induct",
        "scheme",
        "protocol",
        "span",
        "seat",
        "key",
        "exit",
        "group",
        "rule",
        "entity",
        "service",
        "bspbibrule",
        "bspbcbrule",
        "bspbabrule",
    ];

    private readonly IonValues _values = new(draft);
    private readonly IonRanges _ranges = new(draft);
    private readonly Dictionary<(long Tx, long Rx, double StartS, double EndS), Vector3D> _linesOfSight = [];
    private bool _isOtherTool;
    private bool _hasQuit;
    private bool _hasCommand;
    private (int Line, string Word)? _firstSeventhValue;
    private InvalidDataException? _badConfidence;
    private bool _couldBePyCgr = draft.Settings.Dialect is null;

    public static void Read(string text, PlanDraft draft)
    {
        var reader = new IonPlanReader(draft);
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            draft.Line++;
            if (line.TrimStart() is ['#', '#', .. var marker])
                reader.ReadMarker(CommandWords.Of(marker));
            else if (CommandWords.Of(line) is { Length: > 0 } words)
                reader.ReadCommand(words);
        }

        reader.Finish();
    }

    private void ReadMarker(string[] words)
    {
        if (
            words is not [var edge, var tool, ..]
            || !(tool.EndsWith("admin", StringComparison.OrdinalIgnoreCase) || words.Length == 2)
        )
        {
            return;
        }

        if (edge.Equals("end", StringComparison.OrdinalIgnoreCase))
            (_isOtherTool, _hasQuit) = (false, false);
        if (!edge.Equals("begin", StringComparison.OrdinalIgnoreCase))
            return;
        (_isOtherTool, _hasQuit) = (!tool.Equals("ionadmin", StringComparison.OrdinalIgnoreCase), false);
        if (!_isOtherTool)
            _values.ForgetReference();
    }

    private void ReadCommand(string[] words)
    {
        var (verb, noun) = (words[0].ToLowerInvariant(), words.Length > 1 ? words[1].ToLowerInvariant() : "");
        if (_isOtherTool || _hasQuit)
        {
            if (verb == "a" && Added.Contains(noun))
            {
                draft.Note(
                    $"ionadmin never sees a line {(_hasQuit ? "after \"q\"" : "in another tool's section")}, so it is left out"
                );
            }

            return;
        }

        words = IonValues.JoinDates(words);
        switch (verb, noun)
        {
            case ("a", "contact"):
                AddContact(words);
                break;
            case ("a", "range"):
                Count(words, 7, 7, "a range START END FROM TO LIGHT_SECONDS");
                _ranges.Add(Span(words), _values.RangeS(words[6]));
                _couldBePyCgr = false;
                break;
            case ("a", "position"):
                Count(words, 12, 12, "a position START END FROM TO X Y Z X Y Z");
                var span = Span(words);
                _linesOfSight[(span.Tx, span.Rx, span.StartS, span.EndS)] = (Point(words, 9) - Point(words, 6)).Unit();
                break;
            case ("c", "contact"):
                Count(words, 6, 7, "c contact START FROM TO BYTES_PER_S [CONFIDENCE]");
                var (isChanged, bitsPerS) = (Selector(words), _values.RateBitsPerS(words[5]));
                var changed = draft.Contacts.FindAll(isChanged);
                changed.ForEach(contact =>
                    (contact.RateBitsPerS, contact.Confidence) = (
                        bitsPerS,
                        words.Length == 7 ? draft.Number(words[6], "the confidence", 0, 1) : contact.Confidence
                    )
                );
                if (changed.Count == 0)
                    draft.Note("there is no such contact to change");
                break;
            case ("d", "contact" or "range"):
                Count(words, 5, 5, $"d {noun} START|* FROM TO");
                if (
                    (noun == "range" ? _ranges.RemoveAll(Selector(words)) : draft.Contacts.RemoveAll(Selector(words)))
                    == 0
                )
                {
                    draft.Note($"there is no such {noun} to delete");
                }

                break;
            case ("@", _):
                Count(words, 2, 2, "@ TIME");
                _values.MoveReference(words[1]);
                break;
            default:
                PassOver(verb, noun, words);
                return;
        }

        _hasCommand = true;
    }

    private void PassOver(string verb, string noun, string[] words)
    {
        // Four numbers are a damaged contact, whatever stands before them.
        bool hasFigures =
            words.Count(word => word.All(letter => letter is '+' or '/' or '-' or ':' or '.' or (>= '0' and <= '9')))
            >= 4;
        if (verb == "q")
        {
            _hasQuit = true;
        }
        else if (verb == "r")
        {
            draft.Note("\"r\" would run a program, and is ignored");
        }
        else if (verb == "^")
        {
            draft.Note("regions are ignored, and all their contacts form one plan");
        }
        else if (verb is "a" or "c" or "d" && (AddedByOtherTools.Contains(noun) || noun.Contains(':')))
        {
            draft.Note("a command for another of ION's tools is ignored");
        }
        else if (
            verb
                is "1"
                    or "s"
                    or "e"
                    or "m"
                    or "!"
                    or "l"
                    or "i"
                    or "b"
                    or "v"
                    or "h"
                    or "?"
                    or "t"
                    or "w"
                    or "x"
                    or "."
            && !(hasFigures && Added.Contains(noun))
        )
        {
            _hasCommand = true;
        }
        else if (!_hasCommand && !hasFigures && verb.Length > 1 && verb[0] != '@')
        {
            draft.Note("the text above the first command is taken for a title");
        }
        else if (verb == "a")
        {
            throw draft.Error($"found {Spelling.Quote($"a {noun}")}; {Spelling.Hint(noun, Added)}");
        }
        else
        {
            throw draft.Error(
                $"found {Spelling.Quote(string.Join(' ', words))}, expected an ionadmin command such as \"a contact\" or \"a range\""
            );
        }
    }

    private void AddContact(string[] words)
    {
        bool isPyCgr = draft.Settings.Dialect == PlanDialect.PyCgr;
        Count(
            words,
            isPyCgr ? 8 : 7,
            8,
            $"a contact START END FROM TO BYTES_PER_S {(isPyCgr ? "LIGHT_SECONDS" : "[CONFIDENCE]")}"
        );
        if (words[2] == "-1" || (words[2] == "0" && _values.IsIon))
        {
            draft.Note(
                words[2] == "0"
                    ? "a start of 0, unlike +0, is a hypothetical contact, which is left out"
                    : "a start of -1 registers a node and is no contact, so it is left out"
            );
            return;
        }

        var contact = Span(words);
        contact.RateBitsPerS = _values.RateBitsPerS(words[6]);
        _couldBePyCgr &=
            words.Length == 8
            && (words[7].All(char.IsAsciiDigit) || draft.Number(words[7], "the confidence", 0, PlanLimits.RangeS) > 1);
        if (isPyCgr)
        {
            contact.RangeS = draft.Number(words[7], "the light time", 0, PlanLimits.RangeS);
        }
        else if (words.Length == 8)
        {
            _firstSeventhValue ??= (draft.Line, words[7]);
            contact.Confidence = draft.Number(words[7], "the confidence", 0, PlanLimits.RangeS);
            if (contact.Confidence > 1)
            {
                _badConfidence ??= draft.Error(
                    $"the confidence is {words[7]}, expected 0 to 1; if it is a light time, give --dialect pycgr"
                );
            }
        }

        if (contact.RateBitsPerS > 8.0 * uint.MaxValue && _values.IsIon)
            draft.Note("the rate is read as written, but ION would wrap it at 32 bits");
        draft.Add(contact);
    }

    private void Finish()
    {
        if (_couldBePyCgr && _firstSeventhValue is var (line, word))
        {
            draft.Line = line;
            throw draft.Error(
                $"with no \"a range\" line, the last value, {word}, could be pyCGR's light time or ION's confidence; give --dialect pycgr or --dialect ion"
            );
        }

        if ((_values.Doubt ?? _badConfidence) is { } error)
            throw error;
        foreach (var contact in draft.Contacts)
        {
            draft.Line = contact.Line;
            if (contact.RateBitsPerS == 0)
                draft.Note("a contact of rate 0 is left out, as in ION");
            contact.RangeS ??= _ranges.Find(contact);
            contact.LineOfSight = _linesOfSight.GetValueOrDefault(
                (contact.Tx, contact.Rx, contact.StartS, contact.EndS)
            );
        }

        draft.Contacts.RemoveAll(contact => contact.RateBitsPerS == 0);
        _ranges.NoteUnused();
    }

    private Predicate<DraftContact> Selector(string[] words)
    {
        var (tx, rx) = (_values.Node(words[3]), _values.Node(words[4]));
        double? startS =
            words[2] == "*" ? null
            : words[2] is "0" or "-1" && _values.IsIon ? double.NaN
            : _values.TimeS(words[2]);
        return span => (span.Tx, span.Rx) == (tx, rx) && (startS is null || span.StartS == startS);
    }

    private DraftContact Span(string[] words) =>
        new(
            _values.Node(words[4]),
            _values.Node(words[5]),
            _values.TimeS(words[2]),
            _values.TimeS(words[3]),
            draft.Line
        );

    private void Count(string[] words, int least, int most, string form)
    {
        if (words.Length < least || words.Length > most)
        {
            throw draft.Error(
                $"found {words.Length} fields in {Spelling.Quote(string.Join(' ', words))}, expected \"{form}\""
            );
        }
    }

    private Vector3D Point(string[] words, int first)
    {
        double Km(int at) => draft.Number(words[first + at], "a coordinate", -1e15, 1e15);
        return new(Km(0), Km(1), Km(2));
    }
}

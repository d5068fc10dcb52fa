using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>
/// Reads a file as ionadmin would. It finds the lines that change the plan, hands them to an
/// <see cref="IonPlanEditor"/>, and notes or refuses the others. It runs none of them.
/// </summary>
internal sealed partial class IonPlanReader
{
    // A contact has two times and two nodes. So many figures are a damaged one, whatever stands before them.
    private const int MinFiguresOfAContact = 4;

    // What may follow "a".
    private static readonly string[] PlanNouns = ["contact", "range", "position"];
    private static readonly string InitialsOfPlanNouns = string.Concat(PlanNouns.Select(noun => noun[0]));

    // What bpadmin, ltpadmin and the other tools add, in a file that does not mark their sections.
    private static readonly string[] OtherToolsNouns =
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

    // Commands that change nothing in the plan.
    private static readonly string[] IgnoredVerbs =
    [
        "1",
        "s",
        "e",
        "m",
        "!",
        "l",
        "i",
        "b",
        "v",
        "h",
        "?",
        "t",
        "w",
        "x",
        ".",
    ];

    private readonly PlanDraft _draft;
    private readonly IonPlanEditor _editor;
    private bool _isInOtherTool;
    private bool _hasQuit;
    private bool _hasCommand;

    private IonPlanReader(PlanDraft draft)
    {
        _draft = draft;
        _editor = new(draft);
    }

    public static void Read(string text, PlanDraft draft)
    {
        CheckLimits(text, draft.Path);
        var reader = new IonPlanReader(draft);
        double readLetters = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            ProgressBar.Report(readLetters / text.Length);
            readLetters += line.Length + 1;
            draft.Line++;
            if (line.TrimStart() is ['#', '#', .. var marker])
                reader.ReadSectionMarker(CommandWords.Of(marker));
            else
                reader.ReadCommand(CommandWords.Of(line));
        }

        reader._editor.Finish();
    }

    private static void CheckLimits(string text, string path)
    {
        TextLines.CheckLimits(text, path, PlanFileLimits.CommandLines);
        int[] counts = new int[PlanNouns.Length];
        foreach (var command in AddingCommand().EnumerateMatches(text))
        {
            char initial = char.ToLowerInvariant(text[command.Index + command.Length - 1]);
            int noun = InitialsOfPlanNouns.IndexOf(initial);
            counts[noun]++;
            if (counts[noun] > PlanFileLimits.Contacts)
                throw InputLimits.Refusal(path, PlanFileLimits.Contacts, $"{PlanNouns[noun]}s");
        }
    }

    // Up to the first letter of one of the plan's nouns.
    [GeneratedRegex(@"^[^\S\n]*[aA][^\S\n]+[cCrRpP]", RegexOptions.Multiline)]
    private static partial Regex AddingCommand();

    private static bool IsFigure(string word) =>
        word.All(letter => char.IsAsciiDigit(letter) || letter is '+' or '/' or '-' or ':' or '.');

    /// <summary>Reads "## begin TOOL" or "## end TOOL". Any other such line is a comment.</summary>
    private void ReadSectionMarker(string[] words)
    {
        if (words is not [var edge, var tool, ..])
            return;
        bool namesATool = words.Length == 2 || tool.EndsWith("admin", StringComparison.OrdinalIgnoreCase);
        if (!namesATool)
            return;

        if (edge.Equals("end", StringComparison.OrdinalIgnoreCase))
        {
            _isInOtherTool = false;
            _hasQuit = false;
        }
        else if (edge.Equals("begin", StringComparison.OrdinalIgnoreCase))
        {
            _isInOtherTool = !tool.Equals("ionadmin", StringComparison.OrdinalIgnoreCase);
            _hasQuit = false;
            if (!_isInOtherTool)
                _editor.ForgetReference();
        }
    }

    private void ReadCommand(string[] words)
    {
        if (words.Length == 0)
            return;
        string verb = words[0].ToLowerInvariant();
        string noun = words.Length > 1 ? words[1].ToLowerInvariant() : "";
        if (_isInOtherTool || _hasQuit)
        {
            NoteUnseen(verb, noun);
            return;
        }

        words = IonValues.JoinDates(words);
        Action<string[]>? edit = (verb, noun) switch
        {
            ("a", "contact") => _editor.AddContact,
            ("a", "range") => _editor.AddRange,
            ("a", "position") => _editor.AddPosition,
            ("c", "contact") => _editor.ChangeContact,
            ("d", "contact") => _editor.DeleteContact,
            ("d", "range") => _editor.DeleteRange,
            ("@", _) => _editor.MoveReference,
            _ => null,
        };
        if (edit is null)
        {
            ReadOtherLine(verb, noun, words);
            return;
        }

        edit(words);
        _hasCommand = true;
    }

    private void NoteUnseen(string verb, string noun)
    {
        if (verb != "a" || !PlanNouns.Contains(noun))
            return;
        string place = _hasQuit ? "after \"q\"" : "in another tool's section";
        _draft.Note($"ionadmin never sees a line {place}, so it is left out");
    }

    private void ReadOtherLine(string verb, string noun, string[] words)
    {
        bool hasFigures = words.Count(IsFigure) >= MinFiguresOfAContact;
        bool isDamagedContact = hasFigures && PlanNouns.Contains(noun);
        bool isEdit = verb is "a" or "c" or "d";
        bool isForOtherTool = isEdit && (OtherToolsNouns.Contains(noun) || noun.Contains(':'));
        bool isTitle = !_hasCommand && !hasFigures && verb.Length > 1 && verb[0] != '@';

        if (verb == "q")
            _hasQuit = true;
        else if (verb == "r")
            _draft.Note("\"r\" would run a program, and is ignored");
        else if (verb == "^")
            _draft.Note("regions are ignored, and all their contacts form one plan");
        else if (isForOtherTool)
            _draft.Note("a command for another of ION's tools is ignored");
        else if (IgnoredVerbs.Contains(verb) && !isDamagedContact)
            _hasCommand = true;
        else if (isTitle)
            _draft.Note("the text above the first command is taken for a title");
        else
            throw UnknownCommand(verb, noun, words);
    }

    private InvalidDataException UnknownCommand(string verb, string noun, string[] words)
    {
        if (verb == "a")
            return _draft.Error($"found {Spelling.Quote($"a {noun}")}; {Spelling.Hint(noun, PlanNouns)}");
        return _draft.Error(
            $"found {CommandWords.Quote(words)}, expected an ionadmin command such as \"a contact\" or \"a range\""
        );
    }
}

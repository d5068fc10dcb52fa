using System.Globalization;
using Fsw.Astro;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans;

/// <summary>Reads ION's contact and range commands, and the "a position" lines of the paper's authors.</summary>
internal sealed class IonPlanReader(string path)
{
    private readonly List<Contact> _contacts = [];
    private readonly Dictionary<(long Tx, long Rx), List<(int StartS, int EndS, double RangeS)>> _ranges = [];
    private readonly Dictionary<(long Tx, long Rx, int StartS, int EndS), Vector3D> _linesOfSight = [];
    private Instant? _epoch;
    private int _line;

    public static ContactPlan Read(string text, string path)
    {
        var reader = new IonPlanReader(path);
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            reader._line++;
            int comment = line.IndexOf('#');
            string[] words = (comment < 0 ? line : line[..comment]).ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words.Length > 0) reader.ReadCommand(words);
        }

        if (reader._contacts.Count == 0) throw new InvalidDataException($"{path}: no \"a contact\" line, expected a contact plan");
        return new(path, reader._epoch, [.. reader._contacts.Select(reader.Complete)]);
    }

    private void ReadCommand(string[] words)
    {
        switch ((words[0].ToLowerInvariant(), words.ElementAtOrDefault(1)?.ToLowerInvariant()))
        {
            case ("@", { } time) when _contacts.Count == 0 && _epoch is null:
                _epoch = IonTime.Parse(time) ?? throw Error($"the reference time is \"{time}\", expected yyyy/mm/dd-hh:mm:ss");
                break;
            case ("a", "contact"):
                var (tx, rx, startS, endS) = Key(words, 7, 8, "a contact START END FROM TO BYTES_PER_S [CONFIDENCE]");
                _contacts.Add(new(tx, rx, startS, endS, _line) { RateBitsPerS = 8 * Number(words[6], "the rate") });
                break;
            case ("a", "range"):
                (tx, rx, startS, endS) = Key(words, 7, 7, "a range START END FROM TO LIGHT_SECONDS");
                double rangeS = Number(words[6], "the range");
                if (rangeS is < 0 or > PlanLimits.RangeS) throw Error($"the range is {rangeS} s, expected 0 to {PlanLimits.RangeS}");
                if (!_ranges.TryGetValue((tx, rx), out var ranges)) _ranges[(tx, rx)] = ranges = [];
                ranges.Add((startS, endS, rangeS));
                break;
            case ("a", "position"):
                var key = Key(words, 12, 12, "a position START END FROM TO X Y Z X Y Z");
                _linesOfSight[key] = (Point(words, 9) - Point(words, 6)).Unit();
                break;
            default:
                throw Error($"found \"{string.Join(' ', words.Take(2))}\", expected \"a contact\", \"a range\" or \"a position\"");
        }
    }

    private Contact Complete(Contact contact) => contact with
    {
        RangeS = FindRangeS(contact.Tx, contact.Rx, contact) ?? FindRangeS(contact.Rx, contact.Tx, contact),
        LineOfSight = _linesOfSight.GetValueOrDefault((contact.Tx, contact.Rx, contact.StartS, contact.EndS)),
    };

    private double? FindRangeS(long from, long to, Contact contact)
    {
        double? overlappingS = null;
        foreach (var (startS, endS, rangeS) in _ranges.GetValueOrDefault((from, to), []))
        {
            if ((startS, endS) == (contact.StartS, contact.EndS)) return rangeS;
            if (startS < contact.EndS && contact.StartS < endS) overlappingS ??= rangeS;
        }

        return overlappingS;
    }

    private (long Tx, long Rx, int StartS, int EndS) Key(string[] words, int leastWords, int mostWords, string form)
    {
        if (words.Length < leastWords || words.Length > mostWords) throw Error($"found {words.Length} fields, expected \"{form}\"");
        int startS = Seconds(words[2]), endS = Seconds(words[3]);
        return startS < endS ? (NodeId(words[4]), NodeId(words[5]), startS, endS) : throw Error($"the end, {words[3]}, is not after the start, {words[2]}");
    }

    private int Seconds(string word) => word[0] == '+' && int.TryParse(word, out int seconds) && seconds <= PlanLimits.HorizonS
        ? seconds
        : throw Error($"the time is \"{word}\", expected +SECONDS up to +{PlanLimits.HorizonS}");

    private long NodeId(string word) => long.TryParse(word, out long id) && id > 0 ? id : throw Error($"the node is \"{word}\", expected a number above 0");

    private Vector3D Point(string[] words, int first) => new(Number(words[first], "X"), Number(words[first + 1], "Y"), Number(words[first + 2], "Z"));

    private double Number(string word, string what) => double.TryParse(word, NumberStyles.Float, null, out double number) && double.IsFinite(number)
        ? number
        : throw Error($"{what} is \"{word}\", expected a number");

    private InvalidDataException Error(string message) => new($"{path}:{_line}: {message}");
}

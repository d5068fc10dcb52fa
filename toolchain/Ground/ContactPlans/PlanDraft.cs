using Fsw.Astro;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>A contact as its file has it, with times on the draft's axis.</summary>
internal sealed record DraftContact(long Tx, long Rx, double StartS, double EndS, int Line)
{
    public double? RateBitsPerS { get; set; }

    public double? RangeS { get; set; }

    public Vector3D LineOfSight { get; set; }

    public double Confidence { get; set; } = 1;
}

/// <summary>
/// A plan while it is being read: what every format shares. Its times lie on one axis, which is Unix seconds if the
/// file or the operator gives a date, and otherwise seconds from the plan's start.
/// </summary>
internal sealed class PlanDraft(string path, PlanSettings settings)
{
    /// <summary>September 2001 as a Unix time. As an offset it would be 31 years.</summary>
    public const double LeastUnixS = 1e9;

    private readonly OrderedDictionary<string, (int Line, int Count)> _notes = [];
    private (int Line, double S)? _firstOffset;
    private (int Line, double S)? _firstDate;

    public string Path => path;

    public PlanSettings Settings => settings;

    /// <summary>The line being read, which errors and notes name.</summary>
    public int Line { get; set; }

    public List<DraftContact> Contacts { get; } = [];

    public Dictionary<long, string> Names { get; } = [];

    /// <summary>The start that the file itself declares.</summary>
    public double? DeclaredStartUnixS { get; set; }

    public InvalidDataException Error(string message) => new($"{path}:{Line}: {message}");

    /// <summary>Lines with the same note share one.</summary>
    public void Note(string message) =>
        _notes[message] = _notes.TryGetValue(message, out var note) ? (note.Line, note.Count + 1) : (Line, 1);

    public double FromOffset(double seconds)
    {
        if (settings.Epoch is { } epoch)
            return epoch.UnixSeconds + seconds;
        _firstOffset ??= (Line, seconds);
        return _firstDate is null ? seconds : throw MixedTimes();
    }

    public double FromUnix(double seconds)
    {
        if (seconds > Instant.LastUnixSecond)
            throw Error($"the time is {seconds}, which is after the year 9999; expected seconds, not milliseconds");
        _firstDate ??= (Line, seconds);
        return _firstOffset is null ? seconds : throw MixedTimes();
    }

    /// <summary>Unix seconds, or null if the text is no date.</summary>
    public double? ReadDate(string text, DateOrder? order = null)
    {
        Instant[] readings =
            (settings.DateOrder ?? order) is not { } known ? DateText.Readings(text)
            : DateText.Parse(text, known) is { } time ? [time]
            : [];
        return readings.Length > 1
                ? throw Error(
                    $"the date {Spelling.Quote(text)} could be {string.Join(" or ", readings)}; give --date-order dmy, mdy or ymd"
                )
            : readings is [var only] ? only.UnixMicroseconds / 1e6
            : null;
    }

    public void Add(DraftContact contact)
    {
        if (contact.StartS <= contact.EndS)
        {
            Contacts.Add(contact);
        }
        else if (settings.SkipsReversed)
        {
            Note("a contact that ends before it starts is left out");
        }
        else
        {
            throw Error(
                $"the end, {Show(contact.EndS)}, is before the start, {Show(contact.StartS)}; --skip-reversed leaves such contacts out"
            );
        }
    }

    public ContactPlan Finish()
    {
        double originS = OriginS();
        List<Contact> whole = new(Contacts.Count);
        foreach (var contact in Contacts)
        {
            Line = contact.Line;
            double startS = Math.Max(0, Math.Ceiling(contact.StartS) - originS),
                endS = Math.Floor(contact.EndS) - originS;
            if (endS > int.MaxValue)
                throw Error($"the end is {endS} s after the plan's start, expected at most {int.MaxValue} (68 years)");
            if (contact.StartS < originS)
                Note("the time before --epoch is left out");
            else if (startS >= endS)
                Note("a contact with no whole second is left out");
            else if (!double.IsInteger(contact.StartS) || !double.IsInteger(contact.EndS))
                Note("times are rounded inward to whole seconds");
            if (startS >= endS)
                continue;
            whole.Add(
                new(contact.Tx, contact.Rx, (int)startS, (int)endS, contact.Line)
                {
                    RateBitsPerS = contact.RateBitsPerS,
                    RangeS = contact.RangeS,
                    LineOfSight = contact.LineOfSight,
                    Confidence = contact.Confidence,
                }
            );
        }

        string[] notes =
        [
            .. _notes.Select(note =>
                $"{path}:{note.Value.Line}: {note.Key}{(note.Value.Count > 1 ? $" (and {note.Value.Count - 1} more)" : "")}"
            ),
        ];
        if (whole.Count == 0)
        {
            throw new InvalidDataException(
                string.Join('\n', [$"{path}: it has no scheduled contact, expected at least one", .. notes])
            );
        }

        return new(path, IsDated ? Instant.FromUnixSeconds((long)originS) : null, whole)
        {
            Notes = notes,
            Names = Names,
        };
    }

    private bool IsDated => settings.Epoch is not null || _firstDate is not null;

    private static string Date(double unixS) =>
        Instant.FromUnixSeconds((long)Math.Min(unixS, Instant.LastUnixSecond)).ToString();

    private string Show(double seconds) => IsDated ? Date(seconds) : $"{seconds} s";

    private double OriginS()
    {
        if (!IsDated || Contacts.Count == 0)
            return 0;
        if (settings.Epoch is not { } epoch)
            return Math.Floor(Math.Min(DeclaredStartUnixS ?? double.MaxValue, Contacts.Min(contact => contact.StartS)));
        return DeclaredStartUnixS is { } own && Math.Floor(own) != epoch.UnixSeconds
            ? throw new InvalidDataException($"{path} starts at {Date(own)}, but --epoch is {epoch}")
            : epoch.UnixSeconds;
    }

    private InvalidDataException MixedTimes() =>
        Error(
            $"+{_firstOffset!.Value.S} on line {_firstOffset.Value.Line} counts from when the plan is loaded, but line {_firstDate!.Value.Line} has the date "
                + $"{Date(_firstDate.Value.S)}, which may be past by then; give the time of loading with --epoch"
        );
}

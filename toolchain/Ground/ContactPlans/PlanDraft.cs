using Fsw.Astro;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>
/// A plan while it is being read: what every format shares. Its times lie on one axis, which is Unix seconds if the
/// file or the operator gives a date, and otherwise seconds from the plan's start.
/// </summary>
internal sealed class PlanDraft(string path, PlanSettings settings)
{
    /// <summary>September 2001 as a Unix time. As an offset it would be 31 years.</summary>
    public const double MinUnixS = 1e9;

    private const double MicrosecondsPerS = 1e6;

    private readonly OrderedDictionary<string, (int FirstLine, int Count)> _notes = [];
    private readonly HashSet<long> _nodes = [];
    private (int Line, double Seconds)? _firstOffset;
    private (int Line, double UnixS)? _firstDate;
    private bool _countsFromStatedEpoch;

    public string Path => path;

    public PlanSettings Settings => settings;

    /// <summary>A table of takes is read with the same axis and notes as a plan, and adds no contact.</summary>
    public TableKind Kind { get; init; } = TableKind.Windows;

    /// <summary>The line being read, which errors and notes name.</summary>
    public int Line { get; set; }

    public List<DraftContact> Contacts { get; private set; } = [];

    public Dictionary<long, string> Names { get; } = [];

    public HashSet<long> Stations { get; } = [];

    /// <summary>The start that the file itself declares.</summary>
    public double? DeclaredStartUnixS { get; set; }

    /// <summary>What the file says that its offsets count from. It means nothing to a file of dates.</summary>
    public (Instant Time, int Line)? StatedEpoch { get; set; }

    /// <summary>How much of a table has been searched for a header, which has a limit.</summary>
    public (int Rows, int Letters) TriedAsHeaders { get; set; }

    public bool IsDated => Epoch is not null || _firstDate is not null;

    private Instant? Epoch => settings.Epoch ?? (_countsFromStatedEpoch ? StatedEpoch?.Time : null);

    public InvalidDataException Error(string message) => new($"{path}:{Line}: {message}");

    /// <summary>Lines with the same note share one.</summary>
    public void Note(string message)
    {
        if (_notes.Count >= PlanFileLimits.KindsOfNote && !_notes.ContainsKey(message))
            message = $"notes beyond the first {PlanFileLimits.KindsOfNote} kinds are not shown";
        var (firstLine, count) = _notes.GetValueOrDefault(message, (Line, 0));
        _notes[message] = (firstLine, count + 1);
    }

    /// <summary>For what holds of a whole file, and needs no count of lines.</summary>
    public void NoteOnce(string message)
    {
        if (!_notes.ContainsKey(message))
            Note(message);
    }

    /// <summary>Puts a time that counts from the plan's start on the axis.</summary>
    public double FromOffset(double seconds)
    {
        if (Epoch is null && StatedEpoch is var (time, line))
        {
            _countsFromStatedEpoch = true;
            _notes[$"the times count from {time}; \"fsw convert --relative\" keeps them as seconds"] = (line, 1);
        }

        if (Epoch is { } epoch)
            return epoch.UnixSeconds + seconds;
        _firstOffset ??= (Line, seconds);
        RefuseMixedTimes();
        return seconds;
    }

    /// <summary>Puts a Unix time on the axis.</summary>
    public double FromUnix(double seconds)
    {
        if (seconds > Instant.LastUnixSecond)
            throw Error($"the time is {seconds}, which is after the year 9999; expected seconds, not milliseconds");
        _firstDate ??= (Line, seconds);
        RefuseMixedTimes();
        return seconds;
    }

    /// <summary>Unix seconds, or null if the text is no date.</summary>
    /// <param name="order">What the rest of the file shows. The operator's word counts over it.</param>
    public double? ReadDate(string text, DateOrder? order = null)
    {
        if ((settings.DateOrder ?? order) is { } knownOrder)
            return DateText.Parse(text, knownOrder)?.UnixMicroseconds / MicrosecondsPerS;

        Instant[] readings = DateText.Readings(text);
        if (readings.Length == 0)
            return null;
        if (readings.Length > 1)
        {
            throw Error(
                $"the date {Spelling.Quote(text)} could be {string.Join(" or ", readings)}; " + Kind.DateOrderAdvice
            );
        }

        return readings[0].UnixMicroseconds / MicrosecondsPerS;
    }

    public void Add(DraftContact contact)
    {
        if (contact.StartS <= contact.EndS)
        {
            Contacts.Add(contact);
            _nodes.Add(contact.Tx);
            _nodes.Add(contact.Rx);
            PlanFileLimits.CheckCounts(Contacts.Count, _nodes.Count, this);
            return;
        }

        if (!settings.SkipsReversed)
        {
            throw Error(
                $"the end, {ShowTime(contact.EndS)}, is before the start, {ShowTime(contact.StartS)}; "
                    + "--skip-reversed leaves such contacts out"
            );
        }

        Note("a contact that ends before it starts is left out");
    }

    /// <summary>For when all its contacts are in: puts them on the sender's clock.</summary>
    public void Finish() => Contacts = SenderClock.Of(Contacts, this);

    /// <param name="originS">Where the plan's second 0 lies on the axis.</param>
    public List<Contact> InWholeSeconds(double originS)
    {
        List<Contact> contacts = new(Contacts.Count);
        foreach (var contact in Contacts)
        {
            Line = contact.Line;
            var rounded = InWholeSeconds(contact, originS);
            if (rounded is not null)
                contacts.Add(rounded);
        }

        return contacts;
    }

    public string ShowTime(double seconds) => IsDated ? ShowDate(seconds) : $"{seconds} s";

    public IEnumerable<string> ShowNotes()
    {
        foreach (var (message, (firstLine, count)) in _notes)
            yield return LineNote.Of(path, firstLine, message, count);
    }

    private static string ShowDate(double unixS) =>
        Instant.FromUnixSeconds((long)Math.Min(unixS, Instant.LastUnixSecond)).ToString();

    /// <summary>Where second 0 lies on the axis, if this is the plan's only file.</summary>
    public double OriginS()
    {
        if (!IsDated || Contacts.Count == 0)
            return 0;
        if (Epoch is not { } epoch)
        {
            double firstStartS = Contacts.Min(contact => contact.StartS);
            return Math.Floor(Math.Min(DeclaredStartUnixS ?? double.MaxValue, firstStartS));
        }

        if (DeclaredStartUnixS is { } declaredS && Math.Floor(declaredS) != epoch.UnixSeconds)
            throw new InvalidDataException($"{path} starts at {ShowDate(declaredS)}, but --epoch is {epoch}");
        return epoch.UnixSeconds;
    }

    /// <summary>A contact rounded inward and counted from the origin, or null if that leaves nothing of it.</summary>
    private Contact? InWholeSeconds(DraftContact contact, double originS)
    {
        double startS = Math.Max(0, Math.Ceiling(contact.StartS) - originS);
        double endS = Math.Floor(contact.EndS) - originS;
        if (endS > int.MaxValue)
            throw Error($"the end is {endS} s after the plan's start, expected at most {int.MaxValue} (68 years)");

        bool isEmpty = startS >= endS;
        if (contact.StartS < originS)
            Note($"the time before {(IsDated ? "--epoch" : "second 0")} is left out");
        else if (isEmpty)
            Note("a contact with no whole second is left out");
        else if (!double.IsInteger(contact.StartS) || !double.IsInteger(contact.EndS))
            Note("times are rounded inward to whole seconds");

        if (isEmpty)
            return null;
        return new(contact.Tx, contact.Rx, (int)startS, (int)endS, contact.Line)
        {
            RateBitsPerS = contact.RateBitsPerS,
            RangeS = contact.RangeS,
            LineOfSight = contact.LineOfSight,
            Confidence = contact.Confidence,
            LinkType = contact.LinkType,
            HasNoDirection = contact.HasNoDirection,
        };
    }

    private void RefuseMixedTimes()
    {
        if (_firstOffset is not { } offset || _firstDate is not { } date)
            return;
        if (!Kind.IsWindows)
        {
            throw Error(
                $"line {offset.Line} has a time in seconds and line {date.Line} a date, expected one kind throughout"
            );
        }

        throw Error(
            $"+{offset.Seconds} on line {offset.Line} counts from when the plan is loaded, "
                + $"but line {date.Line} has the date {ShowDate(date.UnixS)}, which may be past by then; "
                + "give the time of loading with --epoch"
        );
    }
}

using Fsw.Astro;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

public enum PlanDialect
{
    /// <summary>As ionadmin reads it: a leading zero is octal, and a seventh value is the confidence.</summary>
    Ion,

    /// <summary>ION's lines, with decimal numbers and with times that need no plus.</summary>
    Dtnsim,

    /// <summary>As dtnsim, but a contact's last value is its light time.</summary>
    PyCgr,

    ASabr,
    Hdtn,
    Csv,
}

/// <summary>What the operator says of a plan's file. Each is needed only where the file leaves it open.</summary>
public sealed record PlanSettings
{
    public PlanDialect? Dialect { get; init; }

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Null is the sender's, with a note where a table's light time makes that matter.</summary>
    public ContactClock? Clock { get; init; }

    /// <summary>When second 0 is.</summary>
    public Instant? Epoch { get; init; }

    /// <summary>
    /// Whether a contact that ends before it starts is left out, and not refused. Some of HDTN's own plans have them.
    /// </summary>
    public bool SkipsReversed { get; init; }

    /// <summary>For a table's headings, the heading to read in place of each.</summary>
    public IReadOnlyList<(string Heading, string Meaning)> Columns { get; init; } = [];

    /// <summary>For a table that has no header, the meaning of each column.</summary>
    public IReadOnlyList<string> Header { get; init; } = [];

    /// <summary>The nodes of the tables that name none: one pair for them all, or one for each in turn.</summary>
    public IReadOnlyList<(string From, string To)> Pairs { get; init; } = [];

    /// <summary>The sender in the tables that name none.</summary>
    public string? Sender { get; init; }

    /// <summary>The receiver in the tables that name none.</summary>
    public string? Receiver { get; init; }

    /// <summary>Whether each contact is also listed from its receiver to its sender.</summary>
    public bool ListsBothWays { get; init; }

    /// <summary>The zone of a table's times, where neither their cells nor their headings settle it.</summary>
    public ClockZone? Zone { get; init; }

    /// <summary>The names or numbers of a workbook's sheets to read, or "all".</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>The numbers of nodes that a table calls by name. Null numbers them in alphabetical order.</summary>
    public IReadOnlyList<(string Name, long Id)>? Nodes { get; init; }

    /// <summary>A CCSDS scenario's nodes.json, which numbers the names that <see cref="Nodes"/> does not.</summary>
    public string? NodesFile { get; init; }

    /// <summary>What an end of -1 stands for, in seconds from the plan's start. Null for the latest end.</summary>
    internal int? OpenEndS { get; init; }

    /// <summary>Whether a text may stand as a meaning in <see cref="Columns"/>.</summary>
    public static bool IsMeaning(string text) => text == "ignore" || Csv.CsvHeader.IsKnownHeading(text);
}

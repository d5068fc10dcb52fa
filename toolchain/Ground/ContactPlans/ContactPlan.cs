using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.ContactPlans.Ion;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>A time, [start, end) in seconds from the plan's start, in which one node can send to another.</summary>
/// <param name="Line">Where the file gives it, or 0.</param>
public sealed record Contact(long Tx, long Rx, int StartS, int EndS, int Line = 0)
{
    /// <summary>Null where the file gives none, and infinite where it says that there is no limit.</summary>
    public double? RateBitsPerS { get; init; }

    /// <summary>The one-way light time, or null where the file gives none.</summary>
    public double? RangeS { get; init; }

    /// <summary>The unit vector from sender to receiver, or zero where the file gives none.</summary>
    public Vector3D LineOfSight { get; init; }

    public double Confidence { get; init; } = 1;
}

/// <summary>The contacts in an operator's file, in any direction, whatever the file's format.</summary>
/// <param name="Epoch">When second 0 is, or null if the file has only relative times.</param>
public sealed partial record ContactPlan(string Path, Instant? Epoch, IReadOnlyList<Contact> Contacts)
{
    /// <summary>What was left out, rounded or assumed in reading it, for the operator to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The nodes that the file calls by name.</summary>
    public IReadOnlyDictionary<long, string> Names { get; init; } = new Dictionary<long, string>();

    public static ContactPlan Read(string path) => Read(path, new());

    public static ContactPlan Read(string path, PlanSettings settings) =>
        Parse(InputFile.ReadText(path), path, settings);

    public static ContactPlan Parse(string text, string path) => Parse(text, path, new());

    public static ContactPlan Parse(string text, string path, PlanSettings settings)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new InvalidDataException($"{path}: it is empty, expected a contact plan");
        var draft = new PlanDraft(path, settings);
        switch (settings.Dialect ?? Detect(text))
        {
            case PlanDialect.Hdtn:
                HdtnPlanReader.Read(text, draft);
                break;
            case PlanDialect.ASabr:
                ASabrPlanReader.Read(text, draft);
                break;
            case PlanDialect.Csv:
                CsvPlanReader.Read(text, draft);
                break;
            default:
                IonPlanReader.Read(text, draft);
                break;
        }

        return draft.Finish();
    }

    /// <summary>Without the contacts from a node to itself, which ION needs for loopback and no terminal flies.</summary>
    public Contact[] BetweenNodes() =>
        Contacts.Where(contact => contact.Tx != contact.Rx).ToArray() is { Length: > 0 } between
            ? between
            : throw new InvalidDataException(
                $"{Path}: every contact is from a node to itself, expected one between two nodes"
            );

    /// <summary>The part before a time.</summary>
    public ContactPlan Until(int endS) =>
        Contacts.Any(contact => contact.StartS < endS)
            ? this with
            {
                Contacts =
                [
                    .. Contacts
                        .Where(contact => contact.StartS < endS)
                        .Select(contact => contact with { EndS = Math.Min(contact.EndS, endS) }),
                ],
            }
            : throw new InvalidDataException(
                $"{Path}: no contact starts before second {endS}; the first starts at {Contacts.Min(contact => contact.StartS)}"
            );

    private static PlanDialect Detect(string text) =>
        JsonStart().IsMatch(text) ? PlanDialect.Hdtn
        : IonLine().IsMatch(text) ? PlanDialect.Ion
        : ASabrLine().IsMatch(text) ? PlanDialect.ASabr
        : PlanDialect.Csv;

    [GeneratedRegex(@"\A\s*(\{|\[\s*[{\]]|/[/*])")]
    private static partial Regex JsonStart();

    [GeneratedRegex(
        @"^[^\S\n]*(a\s+(contact|range)\s+[-+0-9]|m\s+(horizon|production)\s|##\s*begin\s+ionadmin)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex IonLine();

    [GeneratedRegex(@"^[^\S\n]*contact(\s+[0-9.]+){4}", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex ASabrLine();
}

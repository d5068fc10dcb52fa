using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.ContactPlans.Ion;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>The contacts in an operator's file, in any direction, whatever the file's format.</summary>
/// <param name="Epoch">When second 0 is, or null if the file has only relative times.</param>
public sealed partial record ContactPlan(string Path, Instant? Epoch, IReadOnlyList<Contact> Contacts)
{
    /// <summary>What was left out, rounded or assumed in reading it, for the operator to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The nodes that the file calls by name.</summary>
    public IReadOnlyDictionary<long, string> Names { get; init; } = new Dictionary<long, string>();

    /// <summary>What a list of nodes says that they are, such as "Ground Station 1".</summary>
    internal IReadOnlyDictionary<long, string> Descriptions { get; init; } = new Dictionary<long, string>();

    /// <summary>The nodes that the file itself calls stations, as STK does a facility and GMAT an observer.</summary>
    internal IReadOnlySet<long> Stations { get; init; } = new HashSet<long>();

    public static ContactPlan Read(string path) => Read(path, new());

    public static ContactPlan Read(string path, PlanSettings settings)
    {
        string text = InputFile.ReadText(path);
        return Parse(text, path, settings with { NodesFileBeside = NodeList.Beside(path) });
    }

    public static ContactPlan Parse(string text, string path) => Parse(text, path, new());

    public static ContactPlan Parse(string text, string path, PlanSettings settings)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new InvalidDataException($"{path}: it is empty, expected a contact plan");
        var dialect = settings.Dialect ?? Detect(text);
        var draft = dialect == PlanDialect.Csv ? CsvStart.Draft(text, path, settings) : new(path, settings);
        switch (dialect)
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

    /// <summary>
    /// Without the contacts from a node to itself, which ION needs for loopback and no terminal flies.
    /// </summary>
    public Contact[] BetweenNodes()
    {
        Contact[] between = [.. Contacts.Where(contact => contact.Tx != contact.Rx)];
        if (between.Length == 0)
        {
            throw new InvalidDataException(
                $"{Path}: every contact is from a node to itself, expected one between two nodes"
            );
        }

        return between;
    }

    /// <summary>The part before a time.</summary>
    public ContactPlan Until(int endS)
    {
        Contact[] begun = [.. Contacts.Where(contact => contact.StartS < endS)];
        if (begun.Length == 0)
        {
            int firstStartS = Contacts.Min(contact => contact.StartS);
            throw new InvalidDataException(
                $"{Path}: no contact starts before second {endS}; the first starts at {firstStartS}"
            );
        }

        var cut = begun.Select(contact => contact with { EndS = Math.Min(contact.EndS, endS) });
        return this with { Contacts = [.. cut] };
    }

    private static PlanDialect Detect(string text)
    {
        if (JsonStart().IsMatch(text))
            return PlanDialect.Hdtn;
        if (IonLine().IsMatch(text))
            return PlanDialect.Ion;
        if (ASabrLine().IsMatch(text))
            return PlanDialect.ASabr;
        return PlanDialect.Csv;
    }

    // An object, a list of objects, an empty list or a comment.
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

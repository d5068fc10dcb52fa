using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.Ground.ContactPlans.Ion;
using Fsw.Ground.ContactPlans.Reports;
using Fsw.Ground.ContactPlans.Workbooks;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>
/// Makes one plan of any number of files, in any formats. They share their nodes' numbers, their second 0 and their
/// latest end, so the tables' cells are read only when all the files are in.
/// </summary>
internal sealed partial class PlanFiles(PlanSettings settings)
{
    private readonly GivenPairs _pairs = new(settings.Pairs);
    private readonly List<PlanDraft> _drafts = [];
    private readonly List<Table> _tables = [];
    private int _contacts;

    public static ContactPlan Read(IReadOnlyList<string> paths, PlanSettings settings)
    {
        var files = new PlanFiles(settings);
        foreach (string path in paths.Distinct())
        {
            if (Workbook.IsAt(path))
                files.Add(Table.OfWorkbook(path, settings, TableKind.Windows, files._pairs));
            else
                files.Add(InputFile.ReadText(path), path, isAlone: paths.Count == 1);
        }

        return files.Finish(NodeList.Beside(paths[0]));
    }

    public static ContactPlan Parse(string text, string path, PlanSettings settings)
    {
        var files = new PlanFiles(settings);
        files.Add(text, path, isAlone: true);
        return files.Finish(listBeside: null);
    }

    private static PlanDialect Detect(string text)
    {
        if (JsonStart().IsMatch(text))
            return PlanDialect.Hdtn;
        if (TextLines.AnyStartsWith(text, IonLine().IsMatch))
            return PlanDialect.Ion;
        if (TextLines.AnyStartsWith(text, ASabrLine().IsMatch))
            return PlanDialect.ASabr;
        return PlanDialect.Csv;
    }

    // An object, a list of objects, an empty list or a comment.
    [GeneratedRegex(@"\A\s*(\{|\[\s*[{\]]|/[/*])")]
    private static partial Regex JsonStart();

    [GeneratedRegex(
        @"^[^\S\n]*(a\s+(contact|range)\s+[-+0-9]|m\s+(horizon|production)\s|##\s*begin\s+ionadmin)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex IonLine();

    [GeneratedRegex(@"^[^\S\n]*contact(\s+[0-9.]+){4}", RegexOptions.IgnoreCase)]
    private static partial Regex ASabrLine();

    /// <summary>Among several files, a dialect of ION's lines is meant for those that have such lines.</summary>
    private PlanDialect DialectOf(string text, bool isAlone)
    {
        if (settings.Dialect is not { } given)
            return Detect(text);
        if (isAlone || given is not (PlanDialect.Ion or PlanDialect.Dtnsim or PlanDialect.PyCgr))
            return given;
        var detected = Detect(text);
        return detected == PlanDialect.Ion ? given : detected;
    }

    private void Add(string text, string path, bool isAlone)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new InvalidDataException($"{path}: it is empty, expected a contact plan");
        var dialect = DialectOf(text, isAlone);
        if (dialect == PlanDialect.Csv)
        {
            Add([Table.OfText(text, CsvStart.Draft(text, path, settings), _pairs)]);
            return;
        }

        var draft = new PlanDraft(path, settings);
        if (dialect == PlanDialect.Hdtn)
            HdtnPlanReader.Read(text, draft);
        else if (dialect == PlanDialect.ASabr)
            ASabrPlanReader.Read(text, draft);
        else
            IonPlanReader.Read(text, draft);
        Count(draft, draft.Contacts.Count);
    }

    private void Add(List<Table> tables)
    {
        _tables.AddRange(tables);
        foreach (var table in tables)
            Count(table.Draft, table.Windows.Count);
    }

    /// <summary>The limit of one file is that of all together.</summary>
    private void Count(PlanDraft draft, int contacts)
    {
        _drafts.Add(draft);
        _contacts += contacts;
        PlanFileLimits.CheckCounts(_contacts, nodes: 0, draft);
    }

    private ContactPlan Finish(string? listBeside)
    {
        string path = string.Join(" + ", _drafts.Select(draft => draft.Path));
        _pairs.CheckAllAreDealt(path);
        var nodes = ReadTables(listBeside);
        var filled = _drafts.FindAll(draft => draft.Contacts.Count > 0);
        RefuseMixedClocks(filled);
        CloseOpenEnds(filled);
        filled.ForEach(draft => draft.Finish());
        Slices.Join(filled.ConvertAll(draft => draft.Contacts));

        double originS = filled.Select(draft => draft.OriginS()).DefaultIfEmpty().Min();
        List<Contact> contacts = [.. filled.SelectMany(draft => InWholeSeconds(draft, originS))];
        List<string> notes = [.. _drafts.SelectMany(draft => draft.ShowNotes())];
        if (contacts.Count == 0)
        {
            string refusal = $"{path}: it has no scheduled contact, expected at least one";
            throw new InvalidDataException(string.Join('\n', [refusal, .. notes]));
        }

        Instant? epoch = filled[0].IsDated ? Instant.FromUnixSeconds((long)originS) : null;
        var names = _drafts.SelectMany(draft => draft.Names).DistinctBy(node => node.Key);
        var plan = new ContactPlan(path, epoch, contacts)
        {
            Notes = notes,
            Names = names.ToDictionary(),
            Descriptions = nodes?.Descriptions ?? [],
            Stations = _drafts.SelectMany(draft => draft.Stations).ToHashSet(),
        };
        plan = RepeatedContacts.Joined(plan);
        return settings.ListsBothWays ? ContactDirections.BothWays(plan) : plan;
    }

    private CsvNodes? ReadTables(string? listBeside)
    {
        if (_tables.Count == 0)
            return null;
        var nodes = CsvNodes.OfPlan(settings, _tables, _drafts.FindAll(draft => draft.Contacts.Count > 0), listBeside);
        foreach (var table in _tables)
            CsvPlanReader.Read(table, nodes);
        return nodes;
    }

    private static void RefuseMixedClocks(List<PlanDraft> drafts)
    {
        if (drafts.Find(draft => draft.IsDated) is { } dated && drafts.Find(draft => !draft.IsDated) is { } undated)
        {
            throw new InvalidDataException(
                $"{undated.Path} has seconds from the plan's start, and {dated.Path} has dates; "
                    + "give the time of second 0 with --epoch"
            );
        }
    }

    private void CloseOpenEnds(List<PlanDraft> drafts)
    {
        double? planEndS = null;
        foreach (var draft in drafts)
        {
            var contacts = draft.Contacts;
            for (int at = 0; at < contacts.Count; at++)
            {
                if (double.IsFinite(contacts[at].EndS))
                    continue;
                draft.Line = contacts[at].Line;
                planEndS ??= PlanEndS(draft);
                contacts[at] = contacts[at] with { EndS = planEndS.Value };
                draft.Note($"an end of -1 is taken as the plan's latest end, {draft.ShowTime(planEndS.Value)}");
            }
        }
    }

    /// <param name="open">The first file that has an open end.</param>
    private double PlanEndS(PlanDraft open)
    {
        if (settings.OpenEndS is { } givenS)
            return open.FromOffset(givenS);
        var endsS = _drafts.SelectMany(draft => draft.Contacts).Select(contact => contact.EndS).Where(double.IsFinite);
        if (!endsS.Any())
            throw open.Error("every end is -1, which stands for the plan's latest end; expected one that is a time");
        return Math.Floor(endsS.Max());
    }

    private IEnumerable<Contact> InWholeSeconds(PlanDraft draft, double originS)
    {
        var contacts = draft.InWholeSeconds(originS);
        return _drafts.Count == 1 ? contacts : contacts.Select(contact => contact with { Path = draft.Path });
    }
}

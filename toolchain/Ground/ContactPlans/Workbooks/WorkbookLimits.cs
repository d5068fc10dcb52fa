using System.IO.Compression;
using System.Xml;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Workbooks;

/// <summary>Looks through a workbook's parts before the library does, which has no limits of its own.</summary>
internal sealed class WorkbookLimits
{
    public const int FileBytes = 32 << 20;
    public const int Columns = 16_384;

    /// <summary>From A1 to each sheet's last cell, empty or not.</summary>
    public const long SpannedCells = 50_000_000;

    /// <summary>In the rows that hold anything, up to the last column that does.</summary>
    public const long TableCells = 2_000_000;

    /// <summary>Any number of cells can share one long text, which is stored once.</summary>
    public const long Letters = 32_000_000;

    private const int XmlBytes = 64 << 20;
    private const int Parts = 10_000;

    // A cell holds 32,767 characters, and each may take seven bytes.
    private const int BytesBetweenTags = 256 << 10;

    // Styles, merged cells and the like, each of which the library keeps.
    private const int OtherElements = 500_000;

    private readonly string _path;

    // One part that stood for many sheets would be read once for each.
    private readonly HashSet<string> _sheetIds = [];
    private readonly HashSet<string> _sheetParts = new(StringComparer.OrdinalIgnoreCase);

    private int _otherElements;
    private int _lettersSinceTag;
    private bool _awaitsValue;
    private bool _lacksValues;

    private WorkbookLimits(string path) => _path = path;

    /// <summary>Refuses what is too big, or is no workbook.</summary>
    /// <returns>Whether it has a formula with no saved value.</returns>
    public static bool Check(byte[] bytes, string path)
    {
        var limits = new WorkbookLimits(path);
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Count > Parts)
            throw limits.Error($"it has {archive.Entries.Count:N0} parts, limit {Parts:N0}");

        ZipArchiveEntry[] parts = [.. archive.Entries.Where(entry => IsXml(entry.FullName))];
        if (!parts.Any(part => part.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            throw limits.NoWorkbook();

        // A part gives no more bytes than it declares.
        double xmlBytes = parts.Sum(part => (double)(ulong)part.Length);
        if (xmlBytes > XmlBytes)
            throw limits.Error($"it expands to {xmlBytes:N0} bytes, limit {XmlBytes:N0}; save the table as CSV");
        foreach (var part in parts)
            limits.CheckPart(part);
        return limits._lacksValues;
    }

    private static bool IsXml(string name) =>
        name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".rels", StringComparison.OrdinalIgnoreCase);

    private InvalidDataException Error(string message) => new($"{_path}: {message}");

    private InvalidDataException TooLong() => InputLimits.Refusal(_path, BytesBetweenTags, "bytes in one tag or text");

    private InvalidDataException NoWorkbook() =>
        Error("it is a zip archive or another kind of workbook, expected .xlsx or text; save a sheet as .xlsx or CSV");

    private void CheckPart(ZipArchiveEntry part)
    {
        byte[] content = new byte[part.Length];
        using (var stream = part.Open())
            stream.ReadExactly(content);
        if (content.Length == 0)
            return;

        foreach (var between in content.AsSpan().Split((byte)'<'))
        {
            if (between.End.Value - between.Start.Value > BytesBetweenTags)
                throw TooLong();
        }

        using var xml = XmlReader.Create(new MemoryStream(content), new() { DtdProcessing = DtdProcessing.Prohibit });
        while (xml.Read())
            CheckNode(xml);
    }

    private void CheckNode(XmlReader xml)
    {
        if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            _lettersSinceTag = 0;
        else
            _lettersSinceTag += xml.Value.Length;

        // Comments and CDATA let a text run on past a "<".
        if (_lettersSinceTag > BytesBetweenTags)
            throw TooLong();
        if (xml.NodeType == XmlNodeType.Element)
            CheckElement(xml);
        else if (xml.NodeType == XmlNodeType.EndElement && xml.LocalName == "c")
            _lacksValues |= _awaitsValue;
    }

    private void CheckElement(XmlReader xml)
    {
        if (xml.Depth > InputLimits.MarkupDepth)
            throw InputLimits.Refusal(_path, InputLimits.MarkupDepth, "levels of XML");
        switch (xml.LocalName)
        {
            case "c":
                _awaitsValue = false;
                return;
            case "f":
                _awaitsValue = true;
                return;
            case "v":
                _awaitsValue &= xml.IsEmptyElement;
                return;
            case "row" or "si" or "is" or "t":
                return;
            case "sheet" when xml.Depth == 2:
                CheckSheet(xml);
                break;
            case "Relationship":
                CheckRelationship(xml.GetAttribute("Type") ?? "", xml.GetAttribute("Target") ?? "");
                break;
        }

        _otherElements++;
        if (_otherElements > OtherElements)
            throw InputLimits.Refusal(_path, OtherElements, "styles and other items beside its cells");
    }

    private void CheckSheet(XmlReader xml)
    {
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == "id" && !_sheetIds.Add(xml.Value))
                throw Error("the workbook is damaged: two sheets are one part");
        }
    }

    private void CheckRelationship(string type, string target)
    {
        string kind = type[(type.LastIndexOf('/') + 1)..];
        if (kind is "officeDocument" or "worksheet" or "sharedStrings" or "styles" && !IsXml(target))
            throw NoWorkbook();
        if (kind == "worksheet" && !_sheetParts.Add(Path.GetFileName(target.Replace('\\', '/'))))
            throw Error("the workbook is damaged: two sheets are one part");
    }
}

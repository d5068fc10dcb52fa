using System.IO.Compression;

namespace Fsw.Ground.Tests.ContactPlans;

/// <summary>Writes small .xlsx files, after ECMA-376.</summary>
internal static class Books
{
    // The styles, by their place in the list below.
    public const int DateAndTime = 1;
    public const int Date = 2;
    public const int TimeOfDay = 3;
    public const int Elapsed = 4;
    public const int Percent = 5;

    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    private const string Styles = $"""
        <styleSheet xmlns="{Main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="14"/>
        <xf numFmtId="21"/><xf numFmtId="46"/><xf numFmtId="9"/></cellXfs></styleSheet>
        """;

    public static string Cell(double value, int style = 0) => $"<c s=\"{style}\"><v>{value:R}</v></c>";

    /// <summary>Each cell is XML, or else a text.</summary>
    public static string Row(params string[] cells) =>
        $"<row>{string.Concat(cells.Select(cell => cell.StartsWith('<') ? cell : Text(cell)))}</row>";

    public static byte[] Of(string rows, bool countsFrom1904 = false, string sharedText = "") =>
        Of([("Passes", rows)], countsFrom1904, sharedText);

    /// <summary>A sheet whose name starts with a dot is hidden.</summary>
    public static byte[] Of((string Name, string Rows)[] sheets, bool countsFrom1904 = false, string sharedText = "")
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            string listed = string.Concat(sheets.Select((sheet, at) => Listing(sheet.Name, at)));
            string links = string.Concat(sheets.Select((_, at) => Link($"s{at}", "worksheet", $"worksheets/{at}.xml")));
            links += Link("styles", "styles", "styles.xml") + Link("texts", "sharedStrings", "sharedStrings.xml");
            string system = $"<workbookPr date1904=\"{(countsFrom1904 ? 1 : 0)}\"/>";

            Add("_rels/.rels", Links(Link("book", "officeDocument", "xl/workbook.xml")));
            Add("xl/_rels/workbook.xml.rels", Links(links));
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Office}\">{system}<sheets>{listed}</sheets></workbook>"
            );
            Add("xl/styles.xml", Styles);
            Add("xl/sharedStrings.xml", $"<sst xmlns=\"{Main}\"><si><t>{sharedText}</t></si></sst>");
            foreach (var (at, (_, rows)) in sheets.Index())
            {
                Add(
                    $"xl/worksheets/{at}.xml",
                    $"<worksheet xmlns=\"{Main}\"><sheetData>{rows}</sheetData></worksheet>"
                );
            }

            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name, CompressionLevel.Fastest).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Text(string text) => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";

    private static string Listing(string name, int at)
    {
        string state = name[0] == '.' ? "hidden" : "visible";
        return $"<sheet name=\"{name}\" sheetId=\"{at + 1}\" r:id=\"s{at}\" state=\"{state}\"/>";
    }

    private static string Link(string id, string type, string target) =>
        $"<Relationship Id=\"{id}\" Type=\"{Office}/{type}\" Target=\"{target}\"/>";

    private static string Links(string links) => $"<Relationships xmlns=\"{Package}\">{links}</Relationships>";
}

namespace Fsw.UserInput;

/// <summary>
/// The most that any reader takes, as docs/limits.md states it. Each lies above what the largest plan that a node takes
/// would need, and low enough that no file costs minutes or gigabytes.
/// </summary>
public static class InputLimits
{
    /// <summary>As a string this is 448 MiB, so a reader that goes on to refuse it stays within 512.</summary>
    public const int TextBytes = 224 << 20;

    /// <summary>HDTN's JSON has nine lines to a contact.</summary>
    public const int Lines = 12_000_000;

    /// <summary>For the formats that are read by line. A spreadsheet may pad a row to 16,384 cells.</summary>
    public const int LineLetters = 65_536;

    /// <summary>A system's whole bundle of authorities takes a quarter of this.</summary>
    public const int KeyFileBytes = 1 << 20;

    public const int TomlBytes = 16 << 20;
    public const int TomlTokens = 1_000_000;
    public const int TomlDepth = 16;
    public const int TomlWordLetters = 500;

    public const int JsonValues = 10_000_000;
    public const int JsonItemsOfAList = 2_000_000;
    public const int JsonKeysOfAnObject = 10_000;

    /// <summary>Of JSON and XML.</summary>
    public const int MarkupDepth = 64;

    /// <param name="place">The file, with a line if one is to blame.</param>
    /// <param name="what">What is counted, such as "lines".</param>
    public static InvalidDataException Refusal(string place, long limit, string what) =>
        new($"{place}: more than the limit of {limit:N0} {what}");
}

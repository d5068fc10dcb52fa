using System.CommandLine;
using System.Text.Json;

namespace Fsw.Cli;

/// <summary>What the commands that can print their result as JSON have in common.</summary>
internal static class JsonOutput
{
    public static Option<bool> Option() => new("--json") { Description = "Print JSON" };

    /// <summary>Prints one JSON value on standard output, as one line.</summary>
    public static void PrintLine(Action<Utf8JsonWriter> writeValue)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
            writeValue(json);
        output.WriteByte((byte)'\n');
    }
}

using System.Buffers;
using System.CommandLine;
using System.Text;
using System.Text.Json;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed;

/// <summary>The options that every measuring scenario has, and the way that it prints its figures.</summary>
internal sealed class Figures
{
    private const int Decimals = 4;

    // Each counts broken promises, so any but 0 fails the run.
    private static readonly string[] Failures =
    [
        "bundlesLost",
        "plansLost",
        "runTwice",
        "lockouts",
        "lasersLate",
        "falseReports",
        "doubleBookings",
        "vainPointingsOverBound",
        "keepOutViolations",
    ];

    // That no bundle was lost proves nothing unless one of these shows that some were moved.
    private static readonly string[] Movements = ["bundlesDelivered", "bundlesAcknowledged", "flownUpTbit"];

    private readonly Option<long> _seed = CommandLine.Number(
        "--seed",
        "Draws everything that is random",
        least: 0,
        most: long.MaxValue,
        byDefault: 1L
    );
    private readonly Option<bool> _asJson = new("--json") { Description = "Print JSON" };

    public IEnumerable<Symbol> Options => [_seed, _asJson];

    /// <summary>A figure as it is shown to a person.</summary>
    public static string Text(double value) => $"{Math.Round(value, Decimals)}";

    public bool AsJson(ParseResult given) => given.GetValue(_asJson);

    public ulong Seed(ParseResult given) => (ulong)given.GetValue(_seed);

    /// <exception cref="InvalidDataException">A figure, which has been printed, shows a broken promise.</exception>
    public void Print(ParseResult given, params IReadOnlyList<(string Name, double Value)> figures)
    {
        if (given.GetValue(_asJson))
            PrintJson(figures);
        else
            PrintTable(figures);
        Judge(figures);
    }

    internal static void Judge(params IReadOnlyList<(string Name, double Value)> figures)
    {
        var broken = figures.Where(figure => figure.Value != 0 && Failures.Contains(figure.Name));
        string[] complaints = [.. broken.Select(figure => $"{figure.Name} is {figure.Value}")];
        if (complaints.Length > 0)
            throw new InvalidDataException($"{string.Join(" and ", complaints)}, expected 0");

        var movements = figures.Where(figure => Movements.Contains(figure.Name)).ToList();
        if (movements.Count > 0 && movements.TrueForAll(figure => figure.Value == 0))
            throw new InvalidDataException($"{movements[0].Name} is 0: the run moved no data, and so proves nothing");
    }

    private static void PrintTable(IEnumerable<(string Name, double Value)> figures)
    {
        var rows = figures.Select(figure => new[] { figure.Name, Text(figure.Value) });
        Console.Write(TextTable.Of([.. rows]));
    }

    private static void PrintJson(IEnumerable<(string Name, double Value)> figures)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (var (name, value) in figures)
            {
                if (double.IsFinite(value))
                    json.WriteNumber(name, Math.Round(value, Decimals));
                else
                    json.WriteNull(name);
            }

            json.WriteEndObject();
        }

        // The console's writer takes a progress bar out of the way, and its stream would not.
        Console.WriteLine(Encoding.UTF8.GetString(output.WrittenSpan));
    }
}

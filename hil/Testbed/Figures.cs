using System.CommandLine;
using System.Text.Json;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed;

/// <summary>The options that every measuring scenario has, and the way that it prints its figures.</summary>
internal sealed class Figures
{
    private readonly Option<long> _seed = CommandLine.Number("--seed", "Draws everything that is random", 0, long.MaxValue, 1L);
    private readonly Option<bool> _asJson = new("--json") { Description = "Print JSON" };

    public IEnumerable<Symbol> Options => [_seed, _asJson];

    public ulong Seed(ParseResult given) => (ulong)given.GetValue(_seed);

    public void Print(ParseResult given, params IEnumerable<(string Name, double Value)> figures)
    {
        if (!given.GetValue(_asJson))
        {
            Console.Write(TextTable.Of([.. figures.Select(figure => new[] { figure.Name, $"{Math.Round(figure.Value, 4)}" })]));
            return;
        }

        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (var (name, value) in figures)
            {
                if (double.IsFinite(value)) json.WriteNumber(name, Math.Round(value, 4));
                else json.WriteNull(name);
            }

            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }
}

using System.Text.Json;

namespace Fsw.Support;

public static class Scenarios
{
    /// <summary>Runs one of the testbed's scenarios, and gives its figures.</summary>
    public static Dictionary<string, double> Figures(params string[] arguments)
    {
        string json = Repository.Output("testbed", [.. arguments, "--json"]);
        return JsonSerializer.Deserialize<Dictionary<string, double>>(json)!;
    }
}

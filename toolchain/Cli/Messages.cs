using Fsw.Ground;

namespace Fsw.Cli;

/// <summary>Gives every note and refusal the names and dates that the command has come to know.</summary>
internal static class Messages
{
    /// <summary>A command sets it as it reads a network or a plan. One process runs one command.</summary>
    public static PlanLegend Legend { get; set; } = PlanLegend.None;

    public static string Explain(string message) => Legend.Explain(message);

    /// <summary>On standard error.</summary>
    public static void Note(string note) => Console.Error.WriteLine($"fsw: {Explain(note)}");
}

using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class ConvertCommand
{
    private const double BitsPerMbit = 1e6;

    private readonly Argument<string[]> _plan = PlanOptions.PlanFilesArgument();
    private readonly PlanFileOptions _file = new();
    private readonly Option<AgentFormat?> _format = CommandLine.Choice<AgentFormat>("--to", "The format to print");
    private readonly Option<bool> _relative = new("--relative")
    {
        Description = "Write seconds from the plan's start, even if it has dates",
    };
    private readonly Option<double?> _rateMbps = CommandLine.Number(
        "--rate-mbps",
        "The rate of the contacts that have none, or an unlimited one",
        least: 1e-6,
        most: 1e9
    );

    private ConvertCommand() => _format.Required = true;

    public static Command Create()
    {
        var convert = new ConvertCommand();
        var command = CommandLine.Command(
            "convert",
            "Print a contact plan as ION's commands or as HDTN's JSON.",
            "fsw convert windows.csv --to ion > contacts.ionrc",
            [convert._plan, convert._format, convert._relative, convert._rateMbps, .. convert._file.All]
        );
        return command.Doing(convert.Run);
    }

    /// <summary>Prints a plan on standard output, and any notes about its conversion on standard error.</summary>
    public static void Print(ContactPlan plan, AgentFormat format)
    {
        var (text, notes) = ProgressBar.While("Converting", () => AgentFormats.Write(plan, format));
        PlanFileOptions.Tell(notes);
        Console.Out.Write(text);
    }

    private static Contact WithDefaultRate(Contact contact, double rateMbps)
    {
        bool lacksRate = contact.RateBitsPerS is null or double.PositiveInfinity;
        return lacksRate ? contact with { RateBitsPerS = rateMbps * BitsPerMbit } : contact;
    }

    private void Run(ParseResult given)
    {
        var plan = _file.Read(given, given.GetRequiredValue(_plan));
        if (given.GetValue(_relative))
            plan = plan with { Epoch = null };
        if (given.GetValue(_rateMbps) is { } rateMbps)
            plan = plan with { Contacts = [.. plan.Contacts.Select(contact => WithDefaultRate(contact, rateMbps))] };
        Print(plan, given.GetValue(_format)!.Value);
    }
}

using System.CommandLine;
using Fsw.Ground.ContactPlans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var path = PlanOptions.PlanArgument();
        var file = new PlanFileOptions();
        var format = CommandLine.Choice<AgentFormat>("--to", "The format to print");
        format.Required = true;
        var relative = new Option<bool>("--relative")
        {
            Description = "Write seconds from the plan's start, even if it has dates",
        };
        var rateMbps = CommandLine.Number(
            "--rate-mbps",
            "The rate of the contacts that have none, or an unlimited one",
            1e-6,
            1e9
        );
        return CommandLine
            .Command(
                "convert",
                "Print a contact plan as ION's commands or as HDTN's JSON.",
                "fsw convert windows.csv --to ion > contacts.ionrc",
                [path, format, relative, rateMbps, .. file.All]
            )
            .Doing(given =>
            {
                double? bitsPerS = given.GetValue(rateMbps) * 1e6;
                var plan = file.Read(given, given.GetRequiredValue(path));
                plan = plan with
                {
                    Epoch = given.GetValue(relative) ? null : plan.Epoch,
                    Contacts =
                    [
                        .. plan.Contacts.Select(contact =>
                            contact.RateBitsPerS is null or double.PositiveInfinity
                                ? contact with
                                {
                                    RateBitsPerS = bitsPerS ?? contact.RateBitsPerS,
                                }
                                : contact
                        ),
                    ],
                };
                Print(plan, given.GetValue(format)!.Value);
            });
    }

    public static void Print(ContactPlan plan, AgentFormat format)
    {
        var (text, notes) = AgentFormats.Write(plan, format);
        PlanFileOptions.Tell(notes);
        Console.Out.Write(text);
    }
}

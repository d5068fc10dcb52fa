using System.CommandLine;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal static class NetworkCommand
{
    public static Command Create()
    {
        var path = PlanOptions.PlanArgument();
        var file = new PlanFileOptions();
        (Option<string> Option, NodeRole Role)[] roles =
        [
            (Ids("--sources"), NodeRole.Source),
            (Ids("--relays"), NodeRole.Relay),
            (Ids("--ground"), NodeRole.Ground),
        ];
        return CommandLine
            .Command(
                "network",
                "Draft a network file from a contact plan, for you to edit.",
                "fsw network windows.csv --ground 9001-9003 > network.toml",
                [path, .. roles.Select(role => role.Option), .. file.All]
            )
            .Doing(given =>
            {
                (IdRange, NodeRole)[] known =
                [
                    .. roles.SelectMany(role =>
                        (given.GetValue(role.Option)?.Split(',') ?? []).Select(text =>
                            (
                                IdRange.Parse(text)
                                    ?? throw new UsageException(
                                        $"{role.Option.Name} has \"{text}\", expected {IdRange.Expected}"
                                    ),
                                role.Role
                            )
                        )
                    ),
                ];
                Console.Out.Write(NetworkDraft.Write(file.Read(given, given.GetRequiredValue(path)), known));
            });
    }

    private static Option<string> Ids(string name) =>
        new(name) { Description = "The nodes in this role, such as 1-4,9 [default: a guess]", HelpName = "ids" };
}

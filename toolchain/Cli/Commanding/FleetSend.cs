using Fsw.Ground.Commanding;
using Fsw.Ground.Fleets;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;

namespace Fsw.Cli.Commanding;

/// <summary>fsw send --fleet: one command to several nodes at once. One that fails stops no other.</summary>
internal static class FleetSend
{
    public static void Run(FleetNode[] nodes, Message command, NodeNames names)
    {
        FleetNotes.WarnOfWait(nodes);
        using var session = new FleetSession(nodes);
        session.Each(link =>
        {
            link.Station.EventReceived = (time, raised) =>
                Console.Error.WriteLine($"{link.Node}: {EventLine.Of(time, raised, names)}");
            var reports = link.Run(command).Select(report => MessageText.Of(report, names));
            var lines = reports.Append($"{command.Type.Name} completed");
            Console.Write(string.Concat(lines.Select(line => $"{link.Node}: {line}\n")));
        });

        var failures = session.Failures;
        FleetNotes.Print(failures);
        if (failures.Count > 0)
        {
            throw new IOException(
                $"{command.Type.Name} has completed on {nodes.Length - failures.Count} of {nodes.Length} nodes"
            );
        }
    }
}

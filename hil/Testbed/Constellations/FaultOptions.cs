using System.CommandLine;
using System.Text;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

/// <summary>The options of every scenario that flies a constellation through faults.</summary>
internal sealed class FaultOptions
{
    private readonly Option<bool> _drawn = new("--faults") { Description = "Draw faults from the seed" };
    private readonly Option<string> _file = new("--fault-file")
    {
        Description = "Take the faults from a file (TOML)",
        HelpName = "file",
    };
    private readonly Option<string> _report = new("--report")
    {
        Description = "Write the run's report (HTML)",
        HelpName = "file",
    };

    public IEnumerable<Symbol> All => [_drawn, _file, _report];

    public Fault[] Faults(ParseResult given, PlanIndex index, NodeNames names, ulong seed)
    {
        bool areDrawn = given.GetValue(_drawn);
        string? path = given.GetValue(_file);
        if (areDrawn && path is not null)
            throw new UsageException("--faults and --fault-file do not go together");
        if (areDrawn)
            return Fault.Draw(index.Plan, seed);
        if (path is not null)
            return FaultFile.Read(path, index, names);
        return [];
    }

    /// <summary>Writes the run's report, if one was asked for.</summary>
    public void Report(
        ParseResult given,
        Flight flight,
        IEnumerable<(double, long, Message)> events,
        IEnumerable<(string, double)> figures,
        NodeNames names
    )
    {
        if (given.GetValue(_report) is not { } path)
            return;
        string html = FlightReport.Html(flight, events, figures, names);
        OutputFile.Write(path, Encoding.UTF8.GetBytes(html));
    }
}

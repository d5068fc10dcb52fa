using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>
/// The tables of a network file that have times. If any is a date they are read again for each plan, since only the
/// plan says when second 0 is.
/// </summary>
internal sealed class TimedTables
{
    private readonly TomlSection[] _nodes;
    private readonly TomlSection[] _pins;
    private readonly TomlSection[] _outages;
    private readonly TomlSection[] _bursts;

    /// <param name="nodes">One for each of the network's groups.</param>
    public TimedTables(TomlSection file, TomlSection[] nodes)
    {
        _nodes = nodes;
        _pins = file.Sections("pins", "tx", "tx_terminal", "rx", "rx_terminal", "start", "end");
        _outages = file.Sections("outages", "node", "terminal", "start", "end");
        _bursts = file.Sections("bursts", TrafficKeys.OfBurst);
        if (_bursts.Length > PlanLimits.Bursts)
            throw _bursts[PlanLimits.Bursts].Error(null, $"{_bursts.Length:N0} bursts, limit {PlanLimits.Bursts:N0}");
    }

    /// <summary>The network with these tables' pins, outages, bursts and production, in place of any it had.</summary>
    public Network Into(Network network, SpanKeys spans)
    {
        NodeGroup[] groups = [.. network.Groups.Zip(_nodes, (group, table) => WithProduction(group, table, spans))];
        Link[] pins = [.. _pins.Select(table => ReadPin(table, network, spans)).OfType<Link>()];
        Outage[] outages = [.. _outages.Select(table => ReadOutage(table, network, spans)).OfType<Outage>()];
        var bursts = _bursts
            .Select(table => (Burst: TrafficKeys.ReadBurst(table, network, spans), table.Line))
            .Where(read => read.Burst is not null)
            .ToList();
        return network with
        {
            Groups = groups,
            BurstLines = [.. bursts.Select(read => read.Line)],
            Rules = network.Rules with
            {
                Pins = pins,
                Outages = outages,
                Bursts = [.. bursts.Select(read => read.Burst!)],
            },
        };
    }

    private static NodeGroup WithProduction(NodeGroup group, TomlSection table, SpanKeys spans)
    {
        var production = TrafficKeys.ReadProduction(table, group.Template.Role, spans);
        return group with { Template = group.Template with { Production = production } };
    }

    private static Link? ReadPin(TomlSection table, Network network, SpanKeys spans)
    {
        var span = spans.OfPin(table);
        var tx = ReadTerminal(table, "tx", "tx_terminal", network);
        var rx = ReadTerminal(table, "rx", "rx_terminal", network);
        return span is var (startS, endS) ? new(tx, rx, startS, endS) : null;
    }

    private static Outage? ReadOutage(TomlSection table, Network network, SpanKeys spans)
    {
        var span = spans.OfOutage(table);
        var (node, index) = ReadTerminal(table, "node", "terminal", network);
        return span is var (startS, endS) ? new(node, table.Has("terminal") ? index : null, startS, endS) : null;
    }

    private static TerminalId ReadTerminal(TomlSection table, string nodeKey, string terminalKey, Network network)
    {
        var node = NodeKey.Read(table, nodeKey, network);
        return new(node.Id, (int)table.Whole(terminalKey, 0, node.Terminals - 1, 0));
    }
}

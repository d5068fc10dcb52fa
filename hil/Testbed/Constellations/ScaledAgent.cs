using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Ltp;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Bundles;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// One node's bundle agent, with a copy of the node's contact table at the rates of <see cref="BundleTraffic"/>.
/// </summary>
internal sealed class ScaledAgent
{
    private readonly SimulatedNode _node;
    private readonly SimulatedTerminal[] _terminals;
    private readonly SegmentHandler _send;
    private readonly double _rateScale;

    // What was last copied from the node: its contacts, and by terminal the partner that it had lock on.
    private IReadOnlyList<Contact>? _copiedContacts;
    private readonly long?[] _copiedLocks;

    public ScaledAgent(Flight flight, SimulatedNode node, AgentSettings settings, double rateScale, SegmentHandler send)
    {
        _node = node;
        Planned = flight.Leg.Schedule.Index.FindNode(node.Node)!;
        _terminals = [.. flight.Terminals.Where(terminal => terminal.Node == node)];
        _send = send;
        _rateScale = rateScale;
        _copiedLocks = new long?[_terminals.Length];
        Table = new(node.Node);
        Agent = new(settings, Table, new MemoryDisk(), flight.Now);
        node.Flight.HeldMbit = () => HeldMbit;
        node.Flight.Due = () => [.. Agent.TallyDue().Select(due => due with { Bytes = due.Bytes * rateScale })];
    }

    public long Id => _node.Node;

    public Node Planned { get; }

    public bool IsGround => Planned.Role == NodeRole.Ground;

    public bool IsEndless => Planned is { Role: NodeRole.Source, Production: null };

    public ContactTable Table { get; }

    public Agent Agent { get; }

    /// <summary>What its store holds, scaled back up.</summary>
    public double HeldMbit => Agent.Store.BundleBytes * Units.BitsPerByte * _rateScale / Units.BitsPerMbit;

    public bool SendsTo(long other) => HasEndOn(other, static end => end.SendsData);

    public bool ReceivesFrom(long other) => HasEndOn(other, static end => end.ReceivesData);

    public void Tick(Instant now)
    {
        CopyContacts();
        CopyLocks();
        Agent.Tick(now, _send);
    }

    private Contact Scaled(Contact contact) => contact with { RateBitsPerS = contact.RateBitsPerS / _rateScale };

    private bool HasEndOn(long other, Func<OpticalEnd, bool> passesData)
    {
        foreach (var terminal in _terminals)
        {
            if (terminal.End.PartnerId.Node == other && passesData(terminal.End))
                return true;
        }

        return false;
    }

    private void CopyContacts()
    {
        var contacts = _node.Flight.Contacts.All;
        if (ReferenceEquals(contacts, _copiedContacts))
            return;
        _copiedContacts = contacts;
        Table.Replace(contacts.Select(Scaled));
    }

    private void CopyLocks()
    {
        for (int terminal = 0; terminal < _copiedLocks.Length; terminal++)
        {
            var status = _node.Flight.Terminals[terminal].Known;
            long? partner = status is { State: PatState.Tracking } ? status.Partner : null;
            if (partner == _copiedLocks[terminal])
                continue;
            _copiedLocks[terminal] = partner;
            Table.SetLock(terminal, partner);
        }
    }
}

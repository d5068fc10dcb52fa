using System.Collections.Concurrent;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets;

/// <summary>What an uplink has come to.</summary>
/// <param name="Start">Null if it was activated nowhere.</param>
/// <param name="Done">The nodes that have got as far as the others.</param>
/// <param name="Failures">The others, each with why not.</param>
public sealed record UplinkResult(
    uint PlanId,
    ulong? Digest,
    Instant? Start,
    IReadOnlyList<FleetNode> Done,
    IReadOnlyList<(FleetNode Node, Exception Cause)> Failures
);

/// <summary>
/// Loads a plan on a fleet, checks the digests, and activates it for one time. All that it needs to know of an earlier
/// run it learns from the nodes, so it can be cut off anywhere and run again, also from another computer.
/// </summary>
/// <param name="chosen">The nodes that are to get the plan. The rest are only asked whether they have it.</param>
public sealed class FleetUplink(Fleet fleet, IReadOnlyList<FleetNode> chosen)
{
    private readonly PlanShelf _shelf = new(fleet);

    // By node, the digest of its schedule, or null if it has only checked that itself.
    private readonly ConcurrentDictionary<long, ulong?> _digests = [];
    private readonly ConcurrentDictionary<long, double> _sentParts = [];

    public Instant? At { get; init; }

    public bool LoadsOnly { get; init; }

    /// <summary>Whether it activates the plan although some nodes lack it.</summary>
    public bool GoesOn { get; init; }

    /// <summary>Whether to send only what a node lacks of the file, as is done anyway at a second try.</summary>
    public bool Resumes { get; init; }

    /// <summary>It is told of each step, on any thread.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>It is told the part of the sending that is done, from 0 to 1, on any thread.</summary>
    public Action<double> Progress { get; init; } = _ => { };

    /// <exception cref="InvalidDataException">The file is no plan, or no start can be found.</exception>
    public UplinkResult Run(string path)
    {
        var file = UplinkedFile.Read(path);
        using var session = new FleetSession(fleet.Nodes);
        _ = session.CallRoll();
        if (file.BaseId is { } baseId && session.FindPlan(_shelf, baseId) is { } basePlan)
            file = file.WithBase(basePlan);

        bool resumes = Resumes || _shelf.HasCopy(file.PlanId);
        if (file.Whole is { } whole && _shelf.TryKeep(whole) is { } cause)
            Note($"no copy of the plan is kept, so the console will fetch it from a node: {cause}");

        session.Each(chosen, link => Load(link, session.StatusOf(link.Node)!, file, resumes));
        ulong? digest = CheckDigests(session, file);
        int failed = chosen.Count(session.HasFailed);
        bool activates = !LoadsOnly && failed < chosen.Count && (failed == 0 || GoesOn);
        Instant? start = activates ? Activate(session, file) : null;

        var failures = session.Failures.Where(failure => chosen.Contains(failure.Node));
        return new(file.PlanId, digest, start, [.. chosen.Where(node => !session.HasFailed(node))], [.. failures]);
    }

    private void Load(NodeLink link, NodeStatus status, UplinkedFile file, bool resumes)
    {
        var node = link.Node;
        ulong? digest = status.PlannedDigestOf(file.PlanId);
        link.Station.EventReceived = (_, raised) =>
        {
            if (raised.Type == Events.PlanLoaded && raised.Whole("plan") == file.PlanId)
                digest = raised.Whole("digest");
            else if (raised.Type == Events.PlanOvertaken || raised.Type == Events.ProfileUnknown)
                Note($"{node}: {raised}");
        };

        bool hasIt = status.Has(file.PlanId) && (digest is not null || file.CarriesDigest);
        if (!hasIt)
        {
            var load = link.Station.Upload(file.For(status), resumes, part => ShowSent(node, part));
            link.Station.Load(load, () => file.PlanId);
            digest ??= link.Status().PlannedDigestOf(file.PlanId);
        }

        if (digest is null && !file.CarriesDigest)
            throw new InvalidDataException("its digest was lost on the way down");
        _digests[node.Id] = digest;
        ShowSent(node, 1);
        string how = digest is null ? "which it checked against the ground's digest" : $"digest {digest:x16}";
        Note($"{node} {(hasIt ? "already has" : "has loaded")} plan {file.PlanId:x8}, {how}");
    }

    private void ShowSent(FleetNode node, double part)
    {
        if (_sentParts.GetValueOrDefault(node.Id) == part)
            return;
        _sentParts[node.Id] = part;
        Progress(_sentParts.Sum(sent => sent.Value) / chosen.Count);
    }

    /// <summary>Fails each node whose digest is not the right one, and gives that.</summary>
    private ulong? CheckDigests(FleetSession session, UplinkedFile file)
    {
        ulong? ground = file.Whole is { } whole
            ? file.Plan!.ExpectedDigest ?? PlanShelf.ScheduleOf(whole).Digest()
            : null;
        ulong? right = ground ?? FleetConsensus.Commonest(_digests.Values.OfType<ulong>());
        string whose = ground is null ? "most nodes have" : "the ground has";
        foreach (var node in chosen)
        {
            if (_digests.GetValueOrDefault(node.Id) is { } digest && digest != right)
                session.Fail(node, $"its schedule's digest is {digest:x16}, and {whose} {right:x16}");
        }

        return right;
    }

    private Instant Activate(FleetSession session, UplinkedFile file)
    {
        var consensus = session.Compare().Consensus;
        var common = new CommonStart(file, [.. fleet.Nodes.Select(session.StatusOf).OfType<NodeStatus>()], consensus);
        FleetNode[] loaded = [.. chosen.Where(node => !session.HasFailed(node))];
        var start = common.Choose(At, loaded.Max(node => node.LightTimeS));

        FleetNode[] lacking = [.. loaded.Where(node => !common.IsGiven(session.StatusOf(node)!, start))];
        int late = lacking.Count(node => consensus.Now.PlusSeconds(node.LightTimeS) > start);
        if (late > 0)
            Note($"{late} of the nodes will hear after {start}, and join the plan where it then stands");
        session.Each(lacking, link => link.Station.Activate(file.PlanId, start));
        return start;
    }
}

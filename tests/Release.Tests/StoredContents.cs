using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;
using Fsw.Daemon;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Repair;
using Fsw.Testbed.Simulation;

namespace Fsw.Release.Tests;

/// <summary>
/// What a program finds in stored files, as lines of text. It uses only the released API, so the same code built
/// against the release wrote the lines that the tests expect.
/// </summary>
internal static class StoredContents
{
    private const long StoreNode = 5;
    private const long NextNode = 9;
    private const int ServiceCount = 2;
    private const int ForwardingS = 30;
    private const double LinkBitsPerS = 1e6;

    /// <summary>The switches, and each activated plan with its repaired links, its changes and its outages.</summary>
    public static IEnumerable<string> OfNode(FlightNode node, IDisk disk)
    {
        var state = node.State;
        yield return $"generation {state.Generation}, loaded plan {state.LoadedPlanId:x8}";
        yield return $"safe mode {state.SafeMode}, inhibits {state.InhibitedTerminals:b}, autonomy {state.Autonomy}";
        foreach (var leg in node.Itinerary.Legs)
        {
            var (planId, epoch, from) = leg.Activation;
            yield return $"plan {planId:x8}, epoch {epoch}, from {from}, digest {leg.Schedule.Digest():x16}";
            foreach (var timed in leg.Schedule.Links)
                yield return $"  {timed.Link}, data from {timed.DataStartS:0.000}";
            foreach (string line in RepairsOf(leg, disk))
                yield return $"  {line}";
        }
    }

    /// <summary>The bundles that node 5 delivers from a store, and those that it forwards to node 9.</summary>
    public static IEnumerable<string> OfBundleStore(IDisk disk, Instant now)
    {
        var contact = new Contact(StoreNode, NextNode, now, now.PlusSeconds(ForwardingS), LinkBitsPerS, RangeS: 0);
        using var holder = new Agent(new(), LockedTable(StoreNode, contact), disk, now);
        using var next = new Agent(new(), LockedTable(NextNode, contact), new SimulatedDisk(), now);
        yield return $"held {holder.Store.Bundles}, damaged {holder.Store.DamagedRecords}";

        for (int second = 0; second < ForwardingS; second++)
        {
            holder.Tick(now.PlusSeconds(second), (_, segment, _) => next.Receive(StoreNode, segment));
            next.Tick(now.PlusSeconds(second), (_, segment, _) => holder.Receive(NextNode, segment));
        }

        foreach (string line in Deliveries(holder, StoreNode).Concat(Deliveries(next, NextNode)))
            yield return line;
    }

    private static IEnumerable<string> RepairsOf(Leg leg, IDisk disk)
    {
        var plan = (leg.Activation.PlanId, leg.Activation.Epoch.UnixSeconds);
        foreach (string name in disk.List().Where(name => name.EndsWith("repairs", StringComparison.Ordinal)))
        {
            if (RepairBook.Decode(BytesOf(disk, name), plan, leg.Schedule.Index) is not { } book)
                continue;

            yield return $"{name}: next change {book.NextNumber}";
            foreach (var (origin, number, partner, kind, span, state, openedS, repair) in book.Deals)
                yield return $"change {origin}.{number} of {repair} with {partner}: {kind} {span}, {state}, {openedS}";
            foreach (var (origin, number, certainty, outage) in book.Outages)
                yield return $"report {origin}.{number}: {certainty} {outage}";
        }
    }

    private static byte[] BytesOf(IDisk disk, string name)
    {
        using var file = disk.Open(name);
        byte[] bytes = new byte[file.Length];
        file.Read(0, bytes);
        return bytes;
    }

    private static ContactTable LockedTable(long node, Contact contact)
    {
        var table = new ContactTable(node);
        table.Replace([contact]);
        table.SetLock(0, contact.PartnerOf(node));
        return table;
    }

    private static IEnumerable<string> Deliveries(Agent agent, long node)
    {
        for (int service = 1; service <= ServiceCount; service++)
        {
            while (agent.TryDeliver(new Endpoint(node, service), out var delivery))
                yield return Describe(delivery);
        }
    }

    private static string Describe(Delivery delivery)
    {
        var (controls, crc, destination, source, reportTo, createdMs, sequence, lifetimeMs) = delivery.Primary;
        string sha256 = Convert.ToHexStringLower(SHA256.HashData(delivery.Payload.Span));
        return $"{source} to {destination}, reports to {reportTo}, created {createdMs}.{sequence}, "
            + $"lifetime {lifetimeMs}, {controls}, {crc}, {delivery.Payload.Length} bytes {sha256}";
    }
}

using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;
using Fsw.Testbed.Simulation;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Store;

/// <summary>What the store has acknowledged outlasts a bad disk, a wrong clock and a wrong node number.</summary>
public class DiskFaultTests
{
    private const int Seeds = 40;
    private const long CapacityBytes = 1 << 20;
    private const double YearS = 365 * 86_400;

    private static readonly byte[] Record = [.. Enumerable.Repeat((byte)7, 100)];
    private static readonly Endpoint Own = new(1, 1);

    private readonly List<AgentEvent> _events = [];
    private readonly List<RecordPlace> _found = [];

    /// <summary>Neither an append nor a release writes to a sector that holds a synced record.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cut_that_spoils_a_sector_costs_no_synced_record(bool releases)
    {
        for (ulong seed = 0; seed < Seeds; seed++)
        {
            var disk = new SimulatedDisk(seed) { DamagesSectors = true };
            using var store = Open(disk);
            var kept = store.Append(Record, 0)!.Value;
            var other = store.Append(Record, 1)!.Value;
            Commit(store);
            if (releases)
                store.Release(other);
            else
                store.Append(Record, 2);

            disk.CutPower();
            Open(disk).Dispose();
            Assert.Contains(kept, _found);
        }
    }

    /// <summary>A cut while one slot is written leaves the other, so the count does not start again.</summary>
    [Fact]
    public void A_cut_that_spoils_a_sector_repeats_no_serial_number()
    {
        for (ulong seed = 0; seed < Seeds; seed++)
        {
            var disk = new SimulatedDisk(seed) { DamagesSectors = true };
            uint NextAfterRestart()
            {
                using var serials = new SerialFile(disk, seed: 1);
                return serials.Next();
            }

            uint used = NextAfterRestart();
            disk.Syncing = () => throw new PowerCutException();
            Assert.Throws<PowerCutException>(() => NextAfterRestart());
            disk.Syncing = null;
            disk.CutPower();
            Assert.True(NextAfterRestart() > used);
        }
    }

    /// <summary>The count goes on from the slot where the first release kept it, also on a full disk.</summary>
    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(0)]
    public void Serial_numbers_go_on_from_the_first_release_s_second_slot(long capacityBytes)
    {
        const long Reserved = 1 << 30;
        byte[] slot = [.. BitConverter.GetBytes(1), .. BitConverter.GetBytes(Reserved)];
        var disk = new SimulatedDisk();
        disk.Open(SerialFile.Name).Write(512, [.. slot, .. BitConverter.GetBytes(Checksums.Crc32C(slot))]);
        disk.CapacityBytes = capacityBytes;

        long last = Reserved;
        for (int start = 0; start < 3; start++)
        {
            using var serials = new SerialFile(disk, seed: 1);
            uint next = serials.Next();
            Assert.True(next > last);
            last = next;
        }
    }

    /// <summary>The gaps between syncs are no damage, and marks hold through any number of restarts.</summary>
    [Fact]
    public void Gaps_and_marks_are_read_back_in_silence()
    {
        var disk = new SimulatedDisk { DamagesSectors = true };
        using (var first = Open(disk))
        {
            first.Append(Record, 0);
            Commit(first);
            first.Append(Record, 1);
            first.Append(Record, 2);
            Commit(first);
        }

        for (int held = 3; held > 0; held--)
        {
            disk.CutPower();
            using var store = Open(disk);
            Assert.Equal(held, _found.Count);
            store.Release(_found[0]);
            Commit(store);
        }

        Assert.Empty(_events);
    }

    /// <summary>Small bundles that each have a sync take a sector each, until a compaction packs them.</summary>
    [Fact]
    public void The_gaps_between_syncs_do_not_fill_the_store()
    {
        const int Bundles = 4 * (int)CapacityBytes / LogFile.SectorBytes;
        var disk = new SimulatedDisk { DamagesSectors = true };
        using var agent = new Agent(new() { StoreBytes = CapacityBytes }, new(1), disk, Epoch, _events.Add);
        for (int second = 0; second < Bundles; second++)
        {
            Assert.True(agent.TrySend(Own, Record));
            agent.Tick(Epoch.PlusSeconds(second), Discard);
        }

        Assert.Equal(Bundles, agent.AwaitingDelivery);
        Assert.Empty(_events);
    }

    /// <summary>After a failed sync in a compaction the original is the one record, and it can be released.</summary>
    [Fact]
    public void A_move_whose_sync_fails_leaves_the_bundle_where_it_was()
    {
        for (ulong seed = 0; seed < Seeds; seed++)
        {
            var disk = new SimulatedDisk(seed);
            using var store = Open(disk);
            var original = store.Append(Record, 0)!.Value;
            Commit(store);

            var place = store.Move(original, Record, 0);
            disk.SyncsToFail = 1;
            Commit(store);

            Assert.Equal(1, store.HeldBundles);
            Assert.True(store.TryRead(place, new(), out _, out var bytes));
            Assert.Equal(Record, bytes.ToArray());
            store.Release(place);
            Commit(store);
            Assert.Equal((0, 0), (store.HeldBundles, store.UsedBytes));
        }
    }

    /// <summary>A cut between a copy's sync and the release of its original leaves one bundle, not two.</summary>
    [Fact]
    public void Cuts_in_compaction_after_compaction_do_not_multiply_a_bundle()
    {
        var disk = new SimulatedDisk();
        using (var first = Open(disk))
        {
            first.Append(Record, 0);
            first.Release(first.Append(new byte[1000], 0)!.Value);
            Commit(first);
        }

        for (int cut = 0; cut < 5; cut++)
        {
            using var store = Open(disk);
            var copy = store.Move(Assert.Single(_found), Record, 0);
            disk.Open(LogFile.NameOf(copy.Log)).Sync();
            disk.SyncFolder();
            disk.CutPower();
        }
    }

    /// <summary>A mark that lacks its last byte does not come to count when the log grows past it.</summary>
    [Fact]
    public void A_torn_mark_stays_torn()
    {
        var disk = new SimulatedDisk { DamagesSectors = true };
        using var first = Open(disk);
        var kept = first.Append(Record, 0)!.Value;
        var other = first.Append(Record, 1)!.Value;
        Commit(first);
        first.Release(kept);
        var log = disk.Open(LogFile.NameOf(kept.Log));
        log.Truncate(log.Length - 1);

        using var second = Open(disk);
        Assert.Equal([kept, other], _found);
        second.Release(other);
        using var third = Open(disk);
        Assert.Equal([kept], _found);
    }

    /// <summary>A log that could not be deleted still takes its room, and goes when it can.</summary>
    [Fact]
    public void A_log_that_cannot_be_deleted_is_counted_until_it_is()
    {
        var disk = new SimulatedDisk();
        using (var first = Open(disk))
        {
            first.Append(Record, 0);
            Commit(first);
        }

        using var store = Open(disk);
        store.Release(_found[0]);
        long usedBytes = store.UsedBytes;
        disk.RefusesWrites = true;
        Commit(store);
        Assert.Equal(usedBytes, store.UsedBytes);

        disk.RefusesWrites = false;
        Commit(store);
        Assert.Equal(0, store.UsedBytes);
        Assert.Equal([SerialFile.Name], disk.List());
    }

    /// <summary>A record that is whole and no bundle is skipped, and the others are delivered.</summary>
    [Fact]
    public void A_record_that_is_no_bundle_costs_only_itself()
    {
        var disk = DiskWithABundle(Own);
        using (var store = Open(disk))
        {
            store.Append(Record, 0);
            Commit(store);
        }

        using var agent = new Agent(new(), new(1), disk, Epoch, _events.Add);
        Assert.Equal(AgentEventKind.RecordDamaged, Assert.Single(_events).Kind);
        Assert.Equal(1, agent.Store.Bundles);
        Assert.True(agent.TryDeliver(Own, out _));
    }

    /// <summary>A start under another number deletes no bundle, be it for the node or for that number.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_wrong_node_number_costs_no_bundle(long destination)
    {
        var disk = DiskWithABundle(new(destination, 1));
        using (var wrong = new Agent(new(), new(2), disk, Epoch))
        {
            wrong.Tick(Epoch.PlusSeconds(60), Discard);
            wrong.Flush();
        }

        using var right = new Agent(new(), new(1), disk, Epoch);
        Assert.Equal(1, right.Store.Bundles);
    }

    /// <summary>Bundles that a fast clock makes seem old are kept, and sent once it has been corrected.</summary>
    [Fact]
    public void While_expiry_is_paused_a_fast_clock_deletes_nothing()
    {
        var table = new ContactTable(1);
        table.Replace([Link(1, 2, 100, 200)]);
        var fast = Epoch.PlusSeconds(YearS);
        using var agent = new Agent(new(), table, DiskWithABundle(new(2, 1)), fast);
        Assert.True(agent.MayHoldExpired);
        agent.PauseExpiry(fast);
        agent.Tick(fast.PlusSeconds(3600), Discard);
        Assert.Equal((1, 1), (agent.Store.Bundles, agent.WithoutRoute));

        agent.Tick(Epoch, Discard);
        Assert.Equal((1, 0), (agent.Store.Bundles, agent.WithoutRoute));
        agent.Tick(fast, Discard);
        Assert.Equal(1, agent.Counts.Deleted);
    }

    private static void Discard(long neighbour, ReadOnlySpan<byte> segment, bool isData) { }

    private static SimulatedDisk DiskWithABundle(Endpoint destination)
    {
        var disk = new SimulatedDisk();
        using var agent = new Agent(new(), new(1), disk, Epoch);
        agent.TrySend(destination, Record);
        agent.Flush();
        return disk;
    }

    private static void Commit(BundleStore store)
    {
        store.WhenDurable(_ => { });
        store.Commit(withMarks: true);
    }

    private BundleStore Open(SimulatedDisk disk)
    {
        _found.Clear();
        var store = new BundleStore(disk, CapacityBytes, seed: 1, _events.Add, sync => sync());
        store.Recover((place, _, _) => _found.Add(place));
        return store;
    }
}

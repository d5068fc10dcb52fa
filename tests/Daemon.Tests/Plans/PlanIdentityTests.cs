using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Tests.Plans;

/// <summary>A file is taken for a plan by its content, and never by the id in its header alone.</summary>
public class PlanIdentityTests
{
    private const int ChecksumFieldBytes = 5;

    private static readonly byte[] Packed = PackedPlan.Pack(Board.Plan);

    private readonly Board _board = new();

    /// <summary>A spoilt plan or update that names a stored plan is refused, and activates nothing.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Garbage_under_a_stored_id_is_refused(bool isUpdate)
    {
        byte[] other = PackedPlan.Pack(Board.Plan with { Seed = 2 });
        _board.Radio.Uplink(Packed);
        uint inForce = _board.Radio.Uplink(other);
        byte[] file = isUpdate ? PlanUpdate.Create(other, Packed) : Packed;

        Refusal.Says(() => _board.Radio.Uplink(Spoilt(file)), "malformed");

        Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.PlanRefused);
        Assert.Equal(inForce, _board.PlanInForce);
        Assert.Equal(PackedPlan.IdOf(Packed), _board.Radio.Uplink(file));
    }

    /// <summary>A spoilt file does not get the verdict of a good one that is loading.</summary>
    [Fact]
    public void Garbage_under_the_id_that_is_loading_is_refused()
    {
        var plans = _board.Node.Flight.PlanManager;
        plans.BeginLoad(Packed);
        plans.BeginLoad(Spoilt(Packed));
        while (plans.Job is { IsDone: false } job)
            job.RunSlice(1000);
        Refusal.Says(() => plans.PollLoad(), "malformed");
    }

    /// <summary>A sound plan whose id happens to be that of a stored one does not pass for it.</summary>
    [Fact]
    public void Another_plan_under_a_stored_id_is_refused()
    {
        _board.Radio.Uplink(Packed);
        var stored = new StoredPlan(Packed, _board.Node.Flight.Itinerary.Legs[0].Schedule);
        byte[] other = PackedPlan.Pack(Board.Plan with { Seed = 2 });
        var job = new PlanJob(other, baseFile: null, _board.Node.Configuration, onBoard: stored);
        job.RunSlice(1);
        Assert.Contains("a different plan with the id", job.Refusal, StringComparison.Ordinal);
    }

    /// <summary>An update can be sent again after it has pushed its base out.</summary>
    [Fact]
    public void An_update_that_has_been_checked_needs_its_base_no_more()
    {
        byte[] update = PlanUpdate.Create(Packed, PackedPlan.Pack(Board.Plan with { Seed = 2 }));
        _board.Run(_board.Radio.Station.Upload(Packed));
        _board.Run(_board.Radio.Station.Upload(update));
        Assert.Equal(_board.Radio.Uplink(update), _board.PlanInForce);
    }

    /// <summary>"Stored" is true of a plan that is sent again after its file was damaged.</summary>
    [Fact]
    public void A_plan_that_is_sent_again_is_written_again()
    {
        uint id = _board.Radio.Uplink(Packed);
        _board.Node.Disk.Damage($"plan-{id:x8}");
        _board.Radio.Uplink(Packed);
        _board.Restart();
        Assert.Equal(id, _board.PlanInForce);
    }

    /// <summary>The id that stands for no plan is refused by name.</summary>
    [Fact]
    public void A_plan_whose_id_is_0_is_refused()
    {
        byte[] id = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(id, PackedPlan.IdOf(Packed));
        byte[] file = [.. Packed];
        file.AsSpan(file.AsSpan().IndexOf(id), id.Length).Clear();
        Refusal.Says(() => _board.Radio.Uplink(Resealed(file)), "its id is 0");
    }

    private static byte[] Spoilt(byte[] file)
    {
        byte[] spoilt = [.. file];
        spoilt.AsSpan(^(ChecksumFieldBytes + 8)..^ChecksumFieldBytes).Clear();
        return Resealed(spoilt);
    }

    private static byte[] Resealed(byte[] file)
    {
        uint crc = Checksums.Crc32C(file.AsSpan(..^ChecksumFieldBytes));
        BinaryPrimitives.WriteUInt32BigEndian(file.AsSpan(^sizeof(uint)..), crc);
        return file;
    }
}

using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Devices;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <param name="IsWhole">False for garbage under a plan's id.</param>
internal sealed record PlanFile(uint Id, byte[] Bytes, bool IsWhole);

/// <summary>Draws what operators ask for.</summary>
internal sealed class OrderDraws(SeededRandom random)
{
    private const int Plans = 6;
    private const int SearchSteps = 200;
    private const int FilesPerGarbage = 8;
    private const int SpoiltBytes = 8;
    private const int AllTerminals = 255;
    private const double MaxOutageS = 60;

    // Lasers are mostly free, so that an order to turn them off has work to do.
    private const int SwitchesPerOff = 3;

    private static readonly PlanFile[] Files = [.. Enumerable.Range(1, Plans).Select(PackPlan)];

    private enum Kind
    {
        SafeMode,
        Inhibit,
        Autonomy,
        Ping,
        Status,
        Outage,
        Activation,
        RollBack,
    }

    public PlanFile GoodFile() => Files[random.Below(Files.Length)];

    public PlanFile AnyFile()
    {
        var file = GoodFile();
        bool isGarbage = random.OneIn(FilesPerGarbage);
        return isGarbage ? Spoil(file) : file;
    }

    public Order SafeMode() => new(Commands.SetSafeMode.With(random.OneIn(SwitchesPerOff)));

    /// <param name="flight">Gives the plans and the time that an operator would know from its status.</param>
    public Order Any(FlightNode flight) =>
        (Kind)random.Below(Enum.GetValues<Kind>().Length) switch
        {
            Kind.SafeMode => SafeMode(),
            Kind.Inhibit => Inhibit(),
            Kind.Autonomy => new(Commands.SetAutonomy.With(random.Below(Enum.GetValues<AutonomyLevel>().Length))),
            Kind.Ping => new(Commands.Ping.With()),
            Kind.Status => new(Commands.ReportStatus.With(1, Commands.EveryStructure)),
            Kind.Outage => Outage(flight.Now),
            Kind.Activation => Activation(KnownPlan(flight)),
            _ => RollBack(KnownPlan(flight)),
        };

    private static Order Activation(uint planId) =>
        new(Commands.ActivatePlan.With(planId, default(Instant))) { PlanId = planId };

    private static Order RollBack(uint planId) => new(Commands.RollBack.With(planId)) { PlanId = planId };

    private static PlanFile PackPlan(int seed)
    {
        var plan = LiveTerminal.Plan with { Seed = (ulong)seed, BudgetSteps = SearchSteps };
        byte[] bytes = PackedPlan.Pack(plan);
        return new PlanFile(PackedPlan.IdOf(bytes), bytes, IsWhole: true);
    }

    /// <summary>Inverts the end of the body, and makes the file's last CRC good.</summary>
    private static PlanFile Spoil(PlanFile file)
    {
        byte[] bytes = [.. file.Bytes];
        var covered = bytes.AsSpan(..^sizeof(uint));
        foreach (ref byte octet in covered[^(SpoiltBytes + 1)..^1])
            octet = (byte)~octet;
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(^sizeof(uint)), Checksums.Crc32C(covered));
        return new PlanFile(file.Id, bytes, IsWhole: false);
    }

    private Order Inhibit()
    {
        int terminal = random.Below(FaultyBoard.Terminals);
        bool isInhibited = random.OneIn(SwitchesPerOff);
        return new(Commands.InhibitTerminal.With(terminal, isInhibited));
    }

    private Order Outage(Instant now)
    {
        var end = now.PlusSeconds(random.Between(0, MaxOutageS));
        long partner = LiveTerminal.Plan.Nodes.Single(node => node.Role == NodeRole.Source).Id;
        return new(Commands.AnnounceOutage.With(partner, AllTerminals, default(Instant), end));
    }

    private uint KnownPlan(FlightNode flight)
    {
        uint[] ids = [.. flight.State.PlanIds, GoodFile().Id];
        return ids[random.Below(ids.Length)];
    }
}

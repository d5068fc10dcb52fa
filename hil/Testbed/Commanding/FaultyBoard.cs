using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;

namespace Fsw.Testbed.Commanding;

/// <summary>A mistake of the configuration or the disk. One lasts at a time.</summary>
internal enum Mistake
{
    None,
    WrongNode,
    ReadOnlyDisk,
    UnreadableDisk,
    FullDisk,
    FailingSyncs,
    SlowDisk,
    SpoiltFile,
}

/// <summary>A node with a clock that steps, power that fails, and a disk and a configuration that go wrong.</summary>
internal sealed class FaultyBoard
{
    public const long Node = Devices.LiveTerminal.Node;
    public const int Terminals = 2;

    private const int Spi = 1;
    private const long MistypedNode = 55;
    private const int MaxFailingSyncs = 8;

    // Two files, each in place and then afresh.
    private const int SyncsTriedPerRecord = 4;

    private readonly SeededRandom _random;
    private readonly Action<Message> _log;
    private double _clockErrorS;
    private bool _awaitsState;

    public FaultyBoard(SeededRandom random, Instant trueTime, Action<Message> log)
    {
        _random = random;
        _log = log;
        Disk = new SimulatedDisk(random.NextBits()) { DamagesSectors = true, Syncing = StallIfSlow };
        Flight = Start(trueTime);
    }

    public SimulatedDisk Disk { get; }

    public LinkKey Key { get; } = LinkKey.Generate();

    public SecurityAssociation FrameKey { get; } = SecurityAssociation.Of(Spi, SecurityService.Gcm, LinkKey.Generate());

    public FrameSettings Frames { get; } = new();

    public FlightNode Flight { get; private set; }

    public Mistake Mistake { get; private set; }

    /// <summary>The mistake that the node last started with, if it still lasts.</summary>
    public Mistake MistakeAtBoot { get; private set; }

    /// <summary>Whether it has the right configuration, and has been able to read its state since it started.</summary>
    public bool CanSeeItsState => Flight.Settings.Node == Node && !_awaitsState;

    public bool IsHealthy => CanSeeItsState && Mistake == Mistake.None;

    public int Boots { get; private set; }

    /// <summary>The file that the last such mistake has damaged or deleted.</summary>
    public string? SpoiltFile { get; private set; }

    /// <summary>Whether the disk is read-only or unreadable, or has syncs left to fail.</summary>
    public bool HasFailingDisk => Disk.RefusesWrites || Disk.FailsReads || Disk.SyncsToFail > 0;

    /// <summary>Whether the disk would fail every way in which the node tries to record a command.</summary>
    public bool HasDeadDisk => Disk.RefusesWrites || Disk.FailsReads || Disk.SyncsToFail >= SyncsTriedPerRecord;

    /// <summary>Called in each sync of a slow disk.</summary>
    public Action? Stalling { get; set; }

    /// <summary>Called when the node makes a status that has everything.</summary>
    public Action? MakingStatus { get; set; }

    public Instant ClockAt(Instant trueTime) => trueTime.PlusSeconds(_clockErrorS);

    public void SetClockError(double errorS)
    {
        double stepS = errorS - _clockErrorS;
        _clockErrorS = errorS;
        Flight.FollowClockStep(stepS);
    }

    /// <summary>The power comes back. A cut that is armed may fall in the boot itself.</summary>
    public void Boot(Instant trueTime)
    {
        MistakeAtBoot = Mistake;
        Boots++;
        _awaitsState = Mistake == Mistake.UnreadableDisk;
        Flight = Start(trueTime);
    }

    public void Make(Mistake mistake)
    {
        Mistake = mistake;
        Disk.RefusesWrites = mistake == Mistake.ReadOnlyDisk;
        Disk.FailsReads = mistake == Mistake.UnreadableDisk;
        Disk.CapacityBytes = mistake == Mistake.FullDisk ? Disk.UsedBytes : long.MaxValue;
        Disk.SyncsToFail = mistake == Mistake.FailingSyncs ? 1 + _random.Below(MaxFailingSyncs) : 0;
        if (mistake == Mistake.SpoiltFile)
            SpoilAFile();
        MistakeAtBoot = Mistake.None;
    }

    private FlightNode Start(Instant trueTime)
    {
        long node = Mistake == Mistake.WrongNode ? MistypedNode : Node;
        var settings = SimulatedNode.Settings(node, Terminals) with { FrameLink = new(Frames, [FrameKey], Spi) };
        var flight = new FlightNode(settings, Disk, Key, ClockAt(trueTime), (_, raised) => Log(raised));
        flight.StatusSources.Add(() =>
        {
            MakingStatus?.Invoke();
            return [];
        });
        return flight;
    }

    private void Log(Message raised)
    {
        if (raised.Type == Events.FileRecovered && raised.Show("file").StartsWith("state", StringComparison.Ordinal))
            _awaitsState = false;
        _log(raised);
    }

    private void SpoilAFile()
    {
        // Each kind of file is as likely as any other, however many there are of it.
        string[][] kinds = [.. Disk.List().GroupBy(name => name.Split('-')[0]).Select(kind => kind.ToArray())];
        string[] names = kinds[_random.Below(kinds.Length)];
        SpoiltFile = names[_random.Below(names.Length)];
        bool isDeleted = _random.Coin();
        if (isDeleted)
            Disk.Lose(SpoiltFile);
        else
            Disk.Damage(SpoiltFile);
    }

    private void StallIfSlow()
    {
        if (Mistake == Mistake.SlowDisk)
            Stalling?.Invoke();
    }
}

using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Plant;

namespace Fsw.Testbed.Flights;

/// <summary>
/// One terminal's hardware in a plan: its plant, the partners that its controller has asked for, and the light that it
/// has sent them. A step is <see cref="Advance"/>, and then, once its partner has advanced too, Sense.
/// </summary>
internal sealed class OpticalEnd
{
    // The gimbal is at rest below this rate.
    private const double MaxRestingRadPerS = 1e-7;

    // A stowed or slewing terminal is steady once it has rested for longer than this.
    private const double SteadyAfterS = 1;

    // Longer than any step, so that none strides over the start of a search or of a beacon.
    private const double LookAheadS = 5;

    private readonly Leg _leg;
    private readonly PlanOptics _optics;
    private readonly SentLight _sent;
    private readonly bool _isSource;
    private TerminalLinks _links;
    private Encounter _looksFor;
    private Encounter _beaconIsFor;
    private PassingLight _arriving = PassingLight.Dark;
    private double _restingS;

    public OpticalEnd(TerminalId id, TerminalPlant plant, Leg leg, PlanOptics optics)
    {
        Id = id;
        Plant = plant;
        _leg = leg;
        _optics = optics;
        _sent = new(keptS: optics.LongestLightS + LookAheadS);
        _isSource = leg.Schedule.Index.FindNode(id.Node)?.Role == NodeRole.Source;
        _links = new(leg.Schedule, id);
    }

    public TerminalId Id { get; }

    public TerminalPlant Plant { get; }

    /// <summary>It holds from the plant's time until the next step.</summary>
    public Actuation Command
    {
        get;
        set
        {
            if (value.State != field.State || GimbalRadPerS(value) > MaxRestingRadPerS)
                _restingS = 0;

            // Each new link meets its partner afresh, and so has an ephemeris error of its own.
            bool startsSlew = value.State == PatState.Slewing && field.State != PatState.Slewing;
            if (startsSlew || value.Partner != field.Partner)
                _looksFor = Meet(value.Partner, _links.NextWith(value.Partner.Node, PlanS));
            if (value.Beacon.Partner != field.Beacon.Partner || HasBeaconsLinkEnded())
                _beaconIsFor = Meet(value.Beacon.Partner, _links.NextBeaconFor(value.Beacon.Partner.Node, PlanS));
            field = value;
        }
    }

    /// <summary>The terminal that its controller has asked for. Node 0 is nobody.</summary>
    public TerminalId PartnerId => new(Command.Partner.Node, Command.Partner.Terminal);

    /// <summary>Whether its gimbal's encoder gives nonsense.</summary>
    public bool IsDead { get; set; }

    /// <summary>Whether the light that it sends now is on its partner well enough for data.</summary>
    public bool SendsData
    {
        get
        {
            bool beaconIsForPartner = Command.Beacon.Partner == Command.Partner;
            var light = beaconIsForPartner ? Plant.Sent : Plant.Sent with { BeaconErrorRad = Math.PI };
            return !Plant.IsFaded && CarriesData(light);
        }
    }

    /// <summary>Whether the light that reaches it now is good for data, and is on its tracking detector.</summary>
    public bool ReceivesData => Plant.IsLit && CarriesData(_arriving);

    /// <summary>How long the light that now reaches it has been on its way.</summary>
    public double LightS => _optics.LightS(Plant, _looksFor.Link);

    /// <summary>The longest <see cref="ControlPeriod"/> that does justice to what it is doing.</summary>
    public long Period => Math.Min(TelescopePeriod(), BeaconPeriod());

    private double PlanS => Plant.Time.SecondsSince(_leg.Activation.Epoch);

    public static double GimbalRadPerS(in Actuation command) =>
        Math.Abs(command.GimbalRatePerS.AzimuthRad) + Math.Abs(command.GimbalRatePerS.ElevationRad);

    /// <summary>Takes up a node's repairs, whose links are in no other schedule.</summary>
    public void Follow(Schedule? flown)
    {
        bool isOfThisPlan = flown?.Plan.Epoch == _leg.Activation.Epoch;
        var schedule = isOfThisPlan ? flown! : _leg.Schedule;
        if (!ReferenceEquals(schedule, _links.Schedule))
            _links = new(schedule, Id);
    }

    /// <summary>Breaks and mends it as faults have it at a time. With none, it is left as it has been set.</summary>
    public void Suffer(IReadOnlyList<Fault> faults, Instant time, Weather? weather = null)
    {
        if (faults.Count == 0 && weather is null)
            return;

        double planS = time.SecondsSince(_leg.Activation.Epoch);
        Plant.IsBlind = weather?.Blocks(Id.Node, PartnerId.Node, planS) ?? false;
        IsDead = false;
        for (int at = 0; at < faults.Count; at++)
        {
            if (!faults[at].Afflicts(Id, planS))
                continue;
            if (faults[at].Kind == FaultKind.Cloud)
                Plant.IsBlind = true;
            else
                IsDead = true;
        }
    }

    /// <summary>Holds its command until a time, and sends its light.</summary>
    public void Advance(Instant until)
    {
        var from = Plant.Time;
        _restingS += until.SecondsSince(from);
        Plant.Advance(Command, until, _looksFor.Partner, _beaconIsFor.Partner);

        // A laser is lit or put out when it is told, so a step's light counts from the step's start.
        _sent.Add(from, Command.Partner, Command.Beacon.Partner, Plant.Sent);
    }

    /// <summary>Reads its sensors, in the light that another end sent it a light time ago.</summary>
    public Sensors Sense(OpticalEnd? partner) =>
        Sense(partner?.SentTo(Id, Plant.Time.PlusSeconds(-LightS)) ?? PassingLight.Dark);

    public Sensors Sense(PassingLight light)
    {
        _arriving = light;
        var sensors = Plant.Sense(light);
        if (IsDead)
            sensors.Gimbal = new(double.NaN, double.NaN);
        return sensors;
    }

    public PassingLight SentTo(TerminalId other, Instant sentAt) => _sent.Toward((other.Node, other.Index), sentAt);

    private static bool IsNarrow(Encounter encounter) =>
        encounter.Partner is { Spec.Mode: not AcquisitionMode.WideBeam };

    private bool CarriesData(PassingLight light) => _looksFor.Partner is { } partner && light.CarriesData(partner.Spec);

    // One beacon may run on into that of the next link with the same partner, which may lie elsewhere.
    private bool HasBeaconsLinkEnded() => _beaconIsFor.BeaconEndS <= PlanS;

    private Encounter Meet((long Node, int Terminal) partner, TimedLink? link)
    {
        if (partner.Node == 0)
            return default;
        int? beaconEndS = link is null ? null : _links.OwnBeacon(link)?.EndS;
        return new(_optics.Meet(Plant, Id, partner.Node, link), link, beaconEndS);
    }

    private long TelescopePeriod()
    {
        var state = Command.State;
        if (state == PatState.Faulted)
            return ControlPeriod.Steady;

        bool isNarrow = IsNarrow(_looksFor);
        if (state is not (PatState.Stowed or PatState.Slewing))
        {
            if (isNarrow)
                return ControlPeriod.Full;
            return state == PatState.Tracking ? ControlPeriod.Steady : ControlPeriod.Fine;
        }

        if (_links.HasStartBetween(PlanS, PlanS + LookAheadS))
            return isNarrow ? ControlPeriod.Full : ControlPeriod.Fine;
        if (isNarrow || _restingS <= SteadyAfterS)
            return ControlPeriod.Fine;

        // Any other node may have to light its beacon for a repair that the testbed cannot see.
        return state == PatState.Stowed && _isSource ? ControlPeriod.Idle : ControlPeriod.Steady;
    }

    private long BeaconPeriod()
    {
        if (!Command.Beacon.IsOn)
            return ControlPeriod.Idle;
        return IsNarrow(_beaconIsFor) ? ControlPeriod.NarrowBeacon : ControlPeriod.Steady;
    }

    /// <summary>A partner as it really is, and the link that it was met for, as far as either is known.</summary>
    /// <param name="BeaconEndS">When this end's beacon for that link ends, if it shows one.</param>
    private readonly record struct Encounter(Partner? Partner, TimedLink? Link, int? BeaconEndS);
}

using Fsw.Ground.Sky.Elements.Propagation;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Elements;

/// <summary>An object that is flown by SGP4, at each time from its element set with the nearest epoch.</summary>
internal sealed class ElementOrbit : Orbit
{
    private const double MostTrustedDays = 14;

    // An orbit whose perigee is this high at both ends of a period is not searched for a fall between them.
    private const double SafePerigeeKm = 150;
    private const double FallSearchStepS = 30;

    private readonly Moment[] _epochs;
    private readonly Sgp4[] _propagators;

    // When each set but the last hands over to the next.
    private readonly double[] _handoversS;

    private readonly string _source;
    private readonly string[] _notes;

    /// <param name="sets">At least one, in the order of their epochs.</param>
    /// <param name="source">The file and the object, to start a message with.</param>
    public ElementOrbit(ElementSet[] sets, string source, string[] notes, EarthOrientation orientation)
    {
        _epochs = Array.ConvertAll(sets, set => set.Epoch);
        _propagators = Array.ConvertAll(sets, set => set.ToPropagator());
        _handoversS = new double[sets.Length - 1];
        for (int set = 0; set < _handoversS.Length; set++)
            _handoversS[set] = (_epochs[set].SinceJ2000S + _epochs[set + 1].SinceJ2000S) / 2;
        _source = source;
        _notes = notes;
        Orientation = orientation;
    }

    public EarthOrientation Orientation { get; }

    public override Body Centre => Body.Earth;

    public override StateVector At(Moment time) => Orientation.ToGcrf(Frame.Teme, InTeme(time), time);

    public StateVector InTeme(Moment time) => InTeme(SetAt(time), time);

    public override IReadOnlyList<Moment> BreaksIn(Moment start, Moment until) =>
        [.. _handoversS.Select(seconds => new Moment(seconds)).Where(time => time > start && time <= until)];

    public override IReadOnlyList<string> Check(Moment start, Moment until)
    {
        var handovers = BreaksIn(start, until);
        Moment[] edges = [start, .. handovers, until];
        for (int at = 1; at < edges.Length; at++)
            RequireToFly(SetAt(edges[at - 1]), edges[at - 1], edges[at]);

        List<string> notes = [.. _notes];
        var stalest = edges.MaxBy(AgeDays);
        if (AgeDays(stalest) > MostTrustedDays)
        {
            notes.Add(
                $"{_source}: its elements of {_epochs[SetAt(stalest)]} are {AgeDays(stalest):N1} days from {stalest}, "
                    + "which is over two weeks; it may be tens of km out, or more, so get elements of that date"
            );
        }

        if (handovers.Count > 0)
        {
            var worst = handovers.MaxBy(JumpKm);
            notes.Add(
                $"{_source}: {handovers.Count + 1} element sets are used, each where its epoch is nearest; "
                    + $"the largest jump between them is {JumpKm(worst):N3} km, at {worst}"
            );
        }

        return notes;
    }

    private static double PerigeeKm(StateVector state)
    {
        var momentum = state.Km.Cross(state.KmPerS);
        var eccentricity = (state.KmPerS.Cross(momentum) * (1 / Wgs72.GravityKm3PerS2)) - state.Km.Unit();
        return (momentum.Dot(momentum) / Wgs72.GravityKm3PerS2 / (1 + eccentricity.Length)) - Wgs72.RadiusKm;
    }

    private int SetAt(Moment time)
    {
        if (_handoversS.Length == 0)
            return 0;
        int found = Array.BinarySearch(_handoversS, time.SinceJ2000S);
        return found >= 0 ? found + 1 : ~found;
    }

    private double AgeDays(Moment time) => Math.Abs(time - _epochs[SetAt(time)]) / Moment.DayS;

    private double JumpKm(Moment handover)
    {
        int next = SetAt(handover);
        return (InTeme(next, handover).Km - InTeme(next - 1, handover).Km).Length;
    }

    private Sgp4Fault Propagate(int set, Moment time, out StateVector state) =>
        _propagators[set].Propagate((time - _epochs[set]) / Wgs72.MinuteS, out state);

    private StateVector InTeme(int set, Moment time)
    {
        var fault = Propagate(set, time, out var state);
        return fault == Sgp4Fault.None ? state : throw Refusal(fault, _epochs[set], time);
    }

    private void RequireToFly(int set, Moment start, Moment end)
    {
        bool IsSafe(Moment time) =>
            Propagate(set, time, out var state) == Sgp4Fault.None && PerigeeKm(state) > SafePerigeeKm;

        if (IsSafe(start) && IsSafe(end))
            return;
        for (var time = start; time < end; time += FallSearchStepS)
            InTeme(set, time);
        InTeme(set, end);
    }

    private InvalidDataException Refusal(Sgp4Fault fault, Moment epoch, Moment time)
    {
        string cause = fault switch
        {
            Sgp4Fault.Decayed when time >= epoch => "by then it has decayed",
            Sgp4Fault.Decayed => "flown back that far, it meets the Earth",
            Sgp4Fault.TooFarFromEpoch => "that is over a century away",
            _ => "its orbit is then no longer an ellipse",
        };
        return new($"{_source}: its elements of {epoch} give no position at {time}: {cause}");
    }
}

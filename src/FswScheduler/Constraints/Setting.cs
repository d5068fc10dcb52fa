using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Constraints;

/// <summary>
/// A number that tunes a constraint. This one declaration drives the network file's reader, the plan's checks and its
/// packing.
/// </summary>
/// <typeparam name="TOwner">What has the number: the <see cref="Plan"/>, or each <see cref="Node"/>.</typeparam>
public sealed class Setting<TOwner>
{
    private readonly Func<TOwner, double> _get;
    private readonly Func<TOwner, double, TOwner> _with;

    internal Setting(string key, Func<TOwner, double> get, Func<TOwner, double, TOwner> with)
    {
        Key = key;
        _get = get;
        _with = with;
    }

    /// <summary>Its name in the network file and in messages.</summary>
    public string Key { get; }

    public double Min { get; internal init; }

    public double Max { get; internal init; }

    /// <summary>Its value where the network file leaves it out.</summary>
    public double Default { get; internal init; }

    public bool IsWhole { get; internal init; }

    /// <summary>Whether only the traffic model has it.</summary>
    public bool NeedsTraffic { get; internal init; }

    /// <summary>For a node's setting, the one role that may be given it.</summary>
    public NodeRole? Role { get; internal init; }

    /// <summary>A second role that may be given it under the traffic model.</summary>
    public NodeRole? TrafficRole { get; internal init; }

    /// <summary>Its default under the traffic model, where that differs.</summary>
    internal double? TrafficDefault { get; init; }

    /// <summary>The first plan format that holds it. In an earlier one it can have only its default.</summary>
    internal int FirstFormat { get; init; } = PlanFormat.Oldest;

    public double DefaultIn(PlanModel model) => model == PlanModel.Traffic ? TrafficDefault ?? Default : Default;

    public TOwner With(TOwner owner, double value) => _with(owner, value);

    internal double ValueOf(TOwner owner) => _get(owner);
}

/// <summary>The settings of all constraints and of the traffic model, in the order in which they are packed.</summary>
public static class ConstraintSettings
{
    public static IReadOnlyList<Setting<Plan>> OfPlan { get; } =
    [.. Constraint.All.SelectMany(constraint => constraint.PlanSettings), .. TrafficSettings.OfPlan];

    public static IReadOnlyList<Setting<Node>> OfNode { get; } =
    [.. Constraint.All.SelectMany(constraint => constraint.NodeSettings)];
}

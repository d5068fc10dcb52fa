namespace Fsw.Ttc.Dictionary;

/// <summary>Fields that stand in several messages.</summary>
internal static class CommonFields
{
    // The most that a plan can give a node.
    private const int MaxTerminals = 16;

    private const int MaxLightTimeS = 43_200;

    // A wait is in seconds and a buffer in Tbit, for example.
    private const string ConstraintUnit = "unit of the constraint";

    public static readonly Field Plan = Field.Identifier("plan", 4);
    public static readonly Field Digest = Field.Identifier("digest", 8);
    public static readonly Field Transaction = Field.Identifier("transaction", 4);
    public static readonly Field Node = NodeNumber("node");
    public static readonly Field Partner = NodeNumber("partner");
    public static readonly Field Terminal = Field.Ordinal("terminal", 1).Within(0, MaxTerminals - 1);
    public static readonly Field LightTime = Field.Number("light_time_s").Within(0, MaxLightTimeS);
    public static readonly Field Cause = Field.Text("cause");
    public static readonly Field Start = Field.Time("start");
    public static readonly Field End = Field.Time("end");
    public static readonly Field State = Field.Choice(
        "state",
        "stowed",
        "slewing",
        "acquiring",
        "tracking",
        "coasting",
        "reacquiring",
        "faulted"
    );

    public static readonly Field Fault = Field.Choice(
        "fault",
        "none",
        "gimbal_silent",
        "mirror_silent",
        "detector_silent",
        "not_a_number",
        "azimuth_stuck",
        "elevation_stuck",
        "mirror_stuck"
    );

    public static readonly Field[] Shortfall =
    [
        Node,
        Field.Text("constraint"),
        Field.Number("achieved").In(ConstraintUnit),
        Field.Number("wanted").In(ConstraintUnit),
    ];

    /// <summary>Where there is no node, it is 0.</summary>
    public static Field NodeNumber(string name) =>
        Field.Ordinal(name, sizeof(long)).Within(0, long.MaxValue) with
        {
            IsNode = true,
        };
}

namespace Fsw.Ttc.Dictionary;

/// <summary>Fields that stand in several messages.</summary>
internal static class CommonFields
{
    public static readonly Field Plan = Field.Identifier("plan", 4);
    public static readonly Field Digest = Field.Identifier("digest", 8);
    public static readonly Field Transaction = Field.Identifier("transaction", 4);
    public static readonly Field Node = Field.Whole("node", 8);
    public static readonly Field Partner = Field.Whole("partner", 8);
    public static readonly Field Terminal = Field.Whole("terminal", 1);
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
        Field.Number("achieved"),
        Field.Number("wanted"),
    ];
}

namespace Fsw.Testbed.Commanding;

/// <summary>What the command simulation counts. Each is printed under its name.</summary>
internal enum Tally
{
    Commands,
    RunTwice,
    Lockouts,
    PlansLost,
    LasersLate,
    FalseReports,
    RerunsWithoutDisk,
    Completed,
    Refused,
    OutcomesUnknown,
    Unanswered,
    PlansActivated,
    Restarts,
    ClockSteps,
    Mistakes,
    Replays,
}

/// <param name="note">Is told of each broken rule.</param>
internal sealed class CommandingTally(Action<string> note)
{
    private readonly long[] _counts = new long[Enum.GetValues<Tally>().Length];

    public long this[Tally tally] => _counts[(int)tally];

    public void Add(Tally tally) => _counts[(int)tally]++;

    public void Fail(Tally tally, string what)
    {
        Add(tally);
        note(what);
    }
}

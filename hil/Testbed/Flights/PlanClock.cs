namespace Fsw.Testbed.Flights;

internal static class PlanClock
{
    /// <summary>Seconds into a plan as hours, minutes and seconds.</summary>
    public static string Clock(double planS) =>
        $"{(planS < 0 ? "-" : "")}{(int)Math.Abs(planS) / 3600:00}:{TimeSpan.FromSeconds(planS):mm\\:ss}";
}

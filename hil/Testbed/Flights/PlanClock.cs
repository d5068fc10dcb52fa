namespace Fsw.Testbed.Flights;

internal static class PlanClock
{
    /// <summary>Seconds into a plan as hours, minutes and seconds.</summary>
    public static string Clock(double planS)
    {
        string sign = planS < 0 ? "-" : "";
        int hours = (int)Math.Abs(planS) / Units.SecondsPerHour;
        return $"{sign}{hours:00}:{TimeSpan.FromSeconds(planS):mm\\:ss}";
    }
}

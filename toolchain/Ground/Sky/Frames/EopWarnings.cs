namespace Fsw.Ground.Sky.Frames;

/// <summary>Says how far to trust the Earth's orientation over a period.</summary>
internal static class EopWarnings
{
    private const double EquatorM = 6_378_137;
    private const double EquatorMPerS = EquatorM * EarthSpin.RadPerS;

    // Errors are also given as the angle that they make at a low orbit's least range.
    private const double LowOrbitKm = 500;

    // About the most by which UT1 and the pole move in a day, and the pole's greatest distance from ITRF's.
    private const double Ut1DriftSPerDay = 0.002;
    private const double PoleDriftMPerDay = 0.1;
    private const double MostPoleM = 18;

    // Bulletin A gives the error of its prediction of UT1 as 0.25 ms, times the days ahead to the power of 0.75.
    private const double PredictionErrorS = 0.00025;
    private const double PredictionErrorPower = 0.75;

    // That is 5 µrad from a low orbit, and is reached in 60 days.
    private const double NotablePredictionErrorM = 2.5;

    public static string NoData { get; } =
        "there is no Earth orientation data, so a site may be "
        + $"{Out((EopTable.MostUt1FromUtcS * EquatorMPerS) + MostPoleM)}; set eop to a finals2000A or EOP file";

    public static IEnumerable<string> Of(EopTable table, Moment start, Moment end)
    {
        if (start < table.First.Midnight)
        {
            double errorM = HeldErrorM(table.First.Midnight - start);
            yield return $"{table.Path}: its Earth orientation data starts on {table.First.Date:yyyy-MM-dd}, so at "
                + $"{start} a site may be {Out(errorM)}; get a file that starts earlier";
        }

        var lastUsed = end < table.Last.Midnight ? end : table.Last.Midnight;
        double predictedM = PredictedErrorM(lastUsed - table.LastMeasured.Midnight);
        if (end > table.Last.Midnight)
        {
            double errorM = predictedM + HeldErrorM(end - table.Last.Midnight);
            yield return $"{table.Path}: its Earth orientation data ran out on {table.Last.Date:yyyy-MM-dd}, so by "
                + $"{end} a site may be {Out(errorM)}; get a newer file";
        }
        else if (predictedM > NotablePredictionErrorM)
        {
            yield return $"{table.Path}: its Earth orientation data is predicted after "
                + $"{table.LastMeasured.Date:yyyy-MM-dd}, so by {end} a site may be {Out(predictedM)}; "
                + "get a newer file";
        }

        foreach (var day in table.AfterStrangeLeaps.Where(day => day.Midnight <= end))
        {
            yield return $"{table.Path}:{day.Line}: the file and this program disagree on a leap second before "
                + $"{day.Date:yyyy-MM-dd}, so an orbit from before then, or one that is not in UTC, may be 1 s out, "
                + "which is 7.5 km in a low orbit; update the older of the two";
        }
    }

    private static double HeldErrorM(double heldS)
    {
        double days = heldS / Moment.DayS;
        double ut1S = Math.Min(days * Ut1DriftSPerDay, 2 * EopTable.MostUt1FromUtcS);
        return (ut1S * EquatorMPerS) + Math.Min(days * PoleDriftMPerDay, MostPoleM);
    }

    private static double PredictedErrorM(double aheadS) =>
        PredictionErrorS * Math.Pow(Math.Max(0, aheadS) / Moment.DayS, PredictionErrorPower) * EquatorMPerS;

    private static string Out(double errorM)
    {
        double wholeM = Math.Ceiling(errorM);
        double microrad = wholeM / LowOrbitKm * 1000;
        return $"{wholeM:N0} m out, which is {microrad:N0} µrad from {LowOrbitKm} km";
    }
}

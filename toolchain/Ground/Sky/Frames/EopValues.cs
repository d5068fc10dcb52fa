namespace Fsw.Ground.Sky.Frames;

/// <summary>The Earth orientation parameters at one moment.</summary>
/// <param name="Ut1LeadOnTtS">UT1 − TT, which does not jump at a leap second as UT1 − UTC does.</param>
internal readonly record struct EopValues(double PoleXRad, double PoleYRad, double Ut1LeadOnTtS)
{
    /// <summary>UTC − TT.</summary>
    public static double UtcLeadOnTtS(Moment time) =>
        -LeapSeconds.AtomicLeadAtAtomicS(time.ToAtomic()) - Moment.AheadOfAtomicTimeS;
}

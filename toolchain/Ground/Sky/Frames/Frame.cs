namespace Fsw.Ground.Sky.Frames;

/// <summary>A set of axes. Where they start from is said apart.</summary>
public enum Frame
{
    /// <summary>The axes of the ICRF.</summary>
    Gcrf,

    /// <summary>The mean equator and equinox of J2000, which the frame bias sets 0.1 µrad from GCRF.</summary>
    Eme2000,

    /// <summary>The ecliptic of J2000 as JPL has it: GCRF, turned about X by 84,381.448″.</summary>
    Ecliptic,

    /// <summary>The true equator and mean equinox of date, in which SGP4 works.</summary>
    Teme,

    TrueOfDate,
    MeanOfDate,

    /// <summary>Fixed to the Earth's crust.</summary>
    Itrf,
}

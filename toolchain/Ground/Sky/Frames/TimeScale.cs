namespace Fsw.Ground.Sky.Frames;

/// <summary>A clock by which a file gives its times.</summary>
public enum TimeScale
{
    Utc,
    Tai,
    Tt,
    Tdb,
    Gps,
    Galileo,
    BeiDou,
    Qzss,
    Navic,

    /// <summary>As SP3 and RINEX files have it: UTC, without Moscow's three hours.</summary>
    Glonass,

    Ut1,
}

using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Sky.Frames;

namespace Fsw.Ground.Sky.Tables;

/// <param name="Time">As it is written, in the segment's time system.</param>
internal readonly record struct OemState(TableLine Time, Vector3D Km, Vector3D KmPerS);

/// <summary>One segment of an OEM, from either of its forms.</summary>
internal sealed partial record OemSegment(OemMetadata Metadata, List<OemState> States)
{
    // The barycentre of Mars lies within a metre of its centre.
    private static readonly Dictionary<string, Body> Centres = new()
    {
        ["EARTH"] = Body.Earth,
        ["MOON"] = Body.Moon,
        ["MARS"] = Body.Mars,
        ["MARS BARYCENTER"] = Body.Mars,
        ["SUN"] = Body.Sun,
    };

    private static readonly Dictionary<string, Frame> Frames = new()
    {
        ["GCRF"] = Frame.Gcrf,
        ["ICRF"] = Frame.Gcrf,
        ["EME2000"] = Frame.Eme2000,
        ["J2000"] = Frame.Eme2000,
        ["ECLIPJ2000"] = Frame.Ecliptic,
        ["TEME"] = Frame.Teme,
        ["TOD"] = Frame.TrueOfDate,
        ["MOD"] = Frame.MeanOfDate,
        ["ITRF"] = Frame.Itrf,
    };

    private static readonly Dictionary<string, TimeScale> Scales = new()
    {
        ["UTC"] = TimeScale.Utc,
        ["TAI"] = TimeScale.Tai,
        ["GPS"] = TimeScale.Gps,
        ["TT"] = TimeScale.Tt,
        ["TDB"] = TimeScale.Tdb,
    };

    /// <summary>The standard allows a day of the year, and any number of decimals.</summary>
    public static (string ToTheMinute, string Seconds, string Decimals) SplitTime(TableLine time)
    {
        var parts = TimeForm().Match(time.Text);
        if (!parts.Success)
            throw WrongTime(time);
        string date = parts.Groups["date"].Value.Replace('/', '-');
        string seconds = parts.Groups["seconds"].Success ? parts.Groups["seconds"].Value : "00";
        return ($"{parts.Groups["year"]}-{date}T{parts.Groups["clock"]}", seconds, parts.Groups["decimals"].Value);
    }

    public static InvalidDataException WrongTime(TableLine time) =>
        time.Error($"the time is \"{time.Text}\", expected YYYY-MM-DDThh:mm:ss or YYYY-DDDThh:mm:ss");

    public TableSegment ToTable()
    {
        var centre = Metadata.Choose("CENTER_NAME", Centres);
        var scale = Metadata.Choose("TIME_SYSTEM", Scales);
        var frame = ReadFrame();
        bool isOfDate = frame is Frame.Teme or Frame.TrueOfDate or Frame.MeanOfDate;
        Moment? TimeOf(string key) => Metadata.Find(key) is { } time ? ReadTime(time, scale) : null;

        string?[] names = [Metadata.Find("OBJECT_NAME")?.Text, Metadata.Find("OBJECT_ID")?.Text];
        var rows = States.Select(state => new TableRow(
            ReadTime(state.Time, scale),
            state.Km,
            state.KmPerS,
            state.Time.Number
        ));
        return new([.. names.OfType<string>()], centre, frame, [.. rows])
        {
            FrameEpoch = isOfDate ? TimeOf("REF_FRAME_EPOCH") : null,
            UseableStart = TimeOf("USEABLE_START_TIME"),
            UseableStop = TimeOf("USEABLE_STOP_TIME"),
        };
    }

    private static Moment ReadTime(TableLine time, TimeScale scale)
    {
        var (toTheMinute, seconds, decimals) = SplitTime(time);
        return time.ReadTime(scale, toTheMinute, $"{seconds}.{decimals}0");
    }

    private Frame ReadFrame()
    {
        // The realisations of one frame, such as ITRF-93 and ITRF2020, differ by centimetres.
        var line = Metadata.Get("REF_FRAME");
        var realisation = Realisation().Match(line.Text);
        return line.Choose("REF_FRAME", realisation.Success ? realisation.Groups[1].Value : line.Text, Frames);
    }

    [GeneratedRegex("^(ITRF|ICRF|GCRF)[- ]?[0-9]{1,4}$")]
    private static partial Regex Realisation();

    [GeneratedRegex(
        "^(?<year>[0-9]{4})[-/](?<date>[0-9]{3}|[0-9]{1,2}[-/][0-9]{1,2})"
            + "[T ](?<clock>[0-9]{1,2}:[0-9]{2})(:(?<seconds>[0-9]{2}))?([.,](?<decimals>[0-9]*))?"
            + @"(Z|\+00:00)?$"
    )]
    private static partial Regex TimeForm();
}

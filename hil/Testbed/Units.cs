namespace Fsw.Testbed;

/// <summary>The factors between the units of the testbed's options, its models and its figures.</summary>
internal static class Units
{
    public const int SecondsPerHour = 3600;
    public const int HoursPerDay = 24;
    public const int SecondsPerDay = HoursPerDay * SecondsPerHour;
    public const int MicrosecondsPerMillisecond = 1000;
    public const double MicrosecondsPerSecond = 1e6;

    public const int BitsPerByte = 8;
    public const double BitsPerMbit = 1e6;
    public const double BitsPerTbit = 1e12;
    public const double GbitPerByte = 8e-9;

    public const int BytesPerKib = 1024;
    public const int KibPerMib = 1024;
    public const int BytesPerMib = BytesPerKib * KibPerMib;

    public const double MicroradPerRad = 1e6;
}

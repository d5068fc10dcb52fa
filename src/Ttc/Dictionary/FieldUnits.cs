namespace Fsw.Ttc.Dictionary;

/// <summary>The units that fields are in, and the last word of a name that stands for each.</summary>
internal static class FieldUnits
{
    public const string None = "";
    public const string Count = "count";

    /// <summary>Null if the name does not end in a unit.</summary>
    public static string? OfName(string name) =>
        name[(name.LastIndexOf('_') + 1)..] switch
        {
            "s" => "s",
            "ms" => "ms",
            "us" => "us",
            "deg" => "deg",
            "urad" => "urad",
            "bytes" => "B",
            "kib" => "KiB",
            "mbps" => "Mbit/s",
            "percent" => "%",
            "gbit" => "Gbit",
            "tbit" => "Tbit",
            _ => null,
        };
}

using System.Globalization;

namespace Fsw.Storage;

/// <summary>The files of a daemon's state folder that the ground can list too.</summary>
public static class StateFolderNames
{
    public const string FirstState = "state-a";
    public const string SecondState = "state-b";
    public const string FirstCounter = "counter";
    public const string SecondCounter = "counter-b";
    public const string SpareCounter = "counter-spare";

    /// <summary>The repairs last made. Those of another plan have that plan's name and a dot before this.</summary>
    public const string Repairs = "repairs";

    /// <summary>The bundle store's folder, unless the configuration puts that elsewhere.</summary>
    public const string Bundles = "bundles";

    private const string PlanPrefix = "plan-";
    private const int IdDigits = 8;

    public static string Plan(uint planId) => $"{PlanPrefix}{planId:x8}";

    /// <summary>The plan whose own file has this name, or null.</summary>
    public static uint? PlanIn(string name) => name.Length == PlanPrefix.Length + IdDigits ? PlanOwning(name) : null;

    /// <summary>The plan whose name a file's starts with, or null.</summary>
    public static uint? PlanOwning(string name)
    {
        if (!name.StartsWith(PlanPrefix, StringComparison.Ordinal) || name.Length < PlanPrefix.Length + IdDigits)
            return null;
        var digits = name.AsSpan(PlanPrefix.Length, IdDigits);
        return uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out uint planId) ? planId : null;
    }
}

using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

internal static class RoleNames
{
    /// <summary>A role as a network file spells it.</summary>
    public static string Name(this NodeRole role) => role.ToString().ToLowerInvariant();
}

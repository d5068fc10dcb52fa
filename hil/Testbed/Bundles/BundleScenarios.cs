using System.CommandLine;

namespace Fsw.Testbed.Bundles;

internal static class BundleScenarios
{
    public static Command[] All() => [];
}

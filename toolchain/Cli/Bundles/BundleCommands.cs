using System.CommandLine;

namespace Fsw.Cli.Bundles;

internal static class BundleCommands
{
    public static Command[] All() => [];
}

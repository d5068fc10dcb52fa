using System.Diagnostics;

namespace Fsw.Fuzz;

/// <summary>What the targets require of the code that they feed.</summary>
internal static class Finding
{
    public static void Unless(bool holds, string fault)
    {
        if (!holds)
            throw new UnreachableException(fault);
    }

    /// <summary>Runs a decoder, and says whether it took its input. Any error but its refusal passes through.</summary>
    public static bool Takes(Action decode)
    {
        try
        {
            decode();
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>Runs a ground station's procedure, which may also give up on a spacecraft that is silent.</summary>
    public static bool Ends(Action procedure)
    {
        try
        {
            return Takes(procedure);
        }
        catch (TimeoutException)
        {
            return false;
        }
    }
}

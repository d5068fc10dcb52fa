using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Fsw.Astro;

/// <summary>
/// Checks what must hold unless the code itself is wrong. It is never for bad input, which is refused with an
/// <see cref="InvalidDataException"/>. It is on in every build, since the flight build drops Debug.Assert.
/// </summary>
public static class Invariant
{
    /// <param name="breach">What is wrong if it does not hold. A constant, so that a check allocates nothing.</param>
    /// <exception cref="UnreachableException">It does not hold. No handler takes this for a refusal.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Check([DoesNotReturnIf(false)] bool holds, string breach)
    {
        if (!holds)
            Fail(breach);
    }

    [DoesNotReturn]
    private static void Fail(string breach) => throw new UnreachableException($"broken invariant: {breach}");
}

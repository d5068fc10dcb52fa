using System.Globalization;
using Fsw.UserInput;

namespace Fsw.OperatorConsole;

/// <summary>The page always gives a node by its number, since one node's name may be the number of another.</summary>
internal static class NodeNumber
{
    public static long Parse(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new InvalidDataException($"The node is {Spelling.Quote(text)}, expected its number");
}

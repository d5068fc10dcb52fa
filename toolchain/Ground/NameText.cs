using Fsw.Ground.Unicode;

namespace Fsw.Ground;

/// <summary>
/// Names as people mean them. An accented letter may be stored as one code point or as two, according to the program
/// that saved it, and is the same letter either way.
/// </summary>
public static class NameText
{
    /// <summary>Takes two names for one if they are alike after NFC, in any letter case.</summary>
    public static StringComparer Comparer { get; } = new CanonicalComparer();

    /// <summary>The name in NFC, which is the form to keep and to show.</summary>
    public static string Normal(string name) => Normalization.Composed(name);

    /// <summary>The name for a terminal, on which a control character could end the line or move the cursor.</summary>
    public static string Printable(string name) =>
        string.Concat(name.Select(letter => char.IsControl(letter) ? ' ' : letter));

    // Some composed letters, such as ǰ, have no capital. Their parts do, so the parts are compared.
    private sealed class CanonicalComparer : StringComparer
    {
        public override int Compare(string? x, string? y) => OrdinalIgnoreCase.Compare(PartsOf(x), PartsOf(y));

        public override bool Equals(string? x, string? y) => OrdinalIgnoreCase.Equals(PartsOf(x), PartsOf(y));

        public override int GetHashCode(string obj) => OrdinalIgnoreCase.GetHashCode(Normalization.Decomposed(obj));

        private static string? PartsOf(string? name) => name is null ? null : Normalization.Decomposed(name);
    }
}

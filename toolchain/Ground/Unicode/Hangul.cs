namespace Fsw.Ground.Unicode;

/// <summary>
/// Korean syllables, which are numbered by their leading consonant, their vowel and any trailing consonant, and so
/// need no table (The Unicode Standard, section 3.12).
/// </summary>
internal static class Hangul
{
    private const int FirstSyllable = 0xAC00;
    private const int FirstLead = 0x1100;
    private const int FirstVowel = 0x1161;

    // One before the first trailing consonant, since trail 0 is none.
    private const int NoTrail = 0x11A7;

    private const int Leads = 19;
    private const int Vowels = 21;
    private const int Trails = 28;
    private const int Syllables = Leads * Vowels * Trails;

    /// <summary>The two code points that a syllable is joined from, or null for any other code point.</summary>
    public static int[]? PartsOf(int point)
    {
        int syllable = point - FirstSyllable;
        if (syllable is < 0 or >= Syllables)
            return null;

        var (open, trail) = Math.DivRem(syllable, Trails);
        var (lead, vowel) = Math.DivRem(open, Vowels);
        return trail == 0 ? [FirstLead + lead, FirstVowel + vowel] : [point - trail, NoTrail + trail];
    }

    /// <summary>The syllable that two code points make, if they make one.</summary>
    public static int? Join(int first, int second)
    {
        int lead = first - FirstLead;
        int vowel = second - FirstVowel;
        if (lead is >= 0 and < Leads && vowel is >= 0 and < Vowels)
            return FirstSyllable + (((lead * Vowels) + vowel) * Trails);

        int syllable = first - FirstSyllable;
        int trail = second - NoTrail;
        bool isOpenSyllable = syllable is >= 0 and < Syllables && syllable % Trails == 0;
        return isOpenSyllable && trail is > 0 and < Trails ? first + trail : null;
    }
}

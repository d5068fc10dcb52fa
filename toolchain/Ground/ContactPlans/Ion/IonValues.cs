using System.Globalization;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>Reads the times, nodes and rates in ION's commands, and keeps the reference time that "@" moves.</summary>
internal sealed class IonValues(PlanDraft draft)
{
    // Null while times count from the loading of the file.
    private double? _referenceUnixS;
    private double _advanceS;
    private bool _hasTime;

    public bool IsIon { get; } = draft.Settings.Dialect is null or PlanDialect.Ion;

    /// <summary>The first number that ION and its look-alikes read differently, if no dialect was given.</summary>
    public InvalidDataException? Doubt { get; private set; }

    /// <summary>Mends a date that was saved with a space before its time.</summary>
    public static string[] JoinDates(string[] words)
    {
        for (int at = Math.Min(words.Length - 1, 5); at > 1; at--)
        {
            if (words[at] is [>= '0' and <= '9', ':', ..] or [>= '0' and <= '9', _, ':', ..])
                words = [.. words[..(at - 1)], $"{words[at - 1]} {words[at]}", .. words[(at + 1)..]];
        }

        return words;
    }

    public void ForgetReference() => (_referenceUnixS, _advanceS) = (null, 0);

    public void MoveReference(string word)
    {
        if (word == "0")
        {
            ForgetReference();
        }
        else if (word[0] == '+')
        {
            _advanceS += OffsetS(word);
        }
        else
        {
            (_referenceUnixS, _advanceS) = (
                draft.ReadDate(word)
                    ?? throw draft.Error(
                        $"the reference time is {Spelling.Quote(word)}, expected yyyy/mm/dd-hh:mm:ss, +SECONDS or 0"
                    ),
                0
            );
            if (!_hasTime)
                draft.DeclaredStartUnixS = _referenceUnixS;
        }
    }

    public double TimeS(string word)
    {
        _hasTime = true;
        bool isBare = word.All(letter => letter is '.' or (>= '0' and <= '9')) && word.Count('.') < 2;
        if (isBare && IsIon)
        {
            throw draft.Error(
                $"the time is {word}, which ION cannot read without a plus; write +{word}, or give --dialect dtnsim"
            );
        }

        if (word[0] != '+' && !isBare)
        {
            return draft.FromUnix(
                draft.ReadDate(word)
                    ?? throw draft.Error(
                        $"the time is {Spelling.Quote(word)}, expected +SECONDS or yyyy/mm/dd-hh:mm:ss"
                    )
            );
        }

        double offsetS = _advanceS + OffsetS(word);
        return _referenceUnixS is { } referenceS ? draft.FromUnix(referenceS + offsetS) : draft.FromOffset(offsetS);
    }

    public long Node(string word) => draft.Node(AsInC(word), IsIon ? 1 : 0);

    public double RateBitsPerS(string word) => 8 * draft.Number(AsInC(word), "the rate", 0, 1e15);

    public double RangeS(string word) => draft.Number(AsInC(word), "the range", 0, PlanLimits.RangeS);

    private double OffsetS(string word) => draft.Number(AsInC(word[0] == '+' ? word[1..] : word), "the time", 0, 1e12);

    /// <summary>ION reads whole numbers by C's rules: a leading zero is octal, and an exponent is cut off.</summary>
    private string AsInC(string word)
    {
        if (!IsIon)
            return word;
        if (
            word is ['0', 'x' or 'X', ..]
            && uint.TryParse(word.AsSpan(2), NumberStyles.AllowHexSpecifier, null, out uint hexadecimal)
        )
        {
            return $"{hexadecimal}";
        }

        if (word.AsSpan().ContainsAny('e', 'E') && double.TryParse(word, NumberStyles.Float, null, out double meant))
        {
            Doubt ??= draft.Error(
                $"ION would read {word} only as far as the exponent; write {meant}, or give --dialect dtnsim"
            );
        }

        if (word is not ['0', _, ..] || !word.All(char.IsAsciiDigit))
            return word;
        string octal = word.TakeWhile(digit => digit < '8')
            .Aggregate(0.0, (sum, digit) => (8 * sum) + (digit - '0'))
            .ToString("0", CultureInfo.InvariantCulture);
        if (draft.Settings.Dialect is not null)
            return octal;
        if (octal.TrimStart('0') != word.TrimStart('0'))
        {
            Doubt ??= draft.Error(
                $"ION reads {word} as octal, {octal}; give --dialect ion for that, or --dialect dtnsim or pycgr for decimal"
            );
        }

        return word;
    }
}

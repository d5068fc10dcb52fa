using System.Globalization;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>Reads the times, nodes and rates in ION's commands, and keeps the reference time that "@" moves.</summary>
internal sealed class IonValues(PlanDraft draft)
{
    private const double MaxOffsetS = 1e12;
    private const int OctalBase = 8;

    // In "a contact DATE TIME DATE TIME", counted from 0.
    private const int LastWordOfTimes = 5;

    // Null while times count from the loading of the file.
    private double? _referenceUnixS;
    private double _advanceS;
    private bool _hasTime;

    /// <summary>Whether ION's own rules hold, and not those of dtnsim or pyCGR.</summary>
    public bool IsIon { get; } = draft.Settings.Dialect is null or PlanDialect.Ion;

    /// <summary>The refusal of the first number that ION and its look-alikes read differently.</summary>
    public InvalidDataException? Ambiguity { get; private set; }

    /// <summary>Mends a date that was saved with a space before its time.</summary>
    public static string[] JoinDates(string[] words)
    {
        for (int at = Math.Min(words.Length - 1, LastWordOfTimes); at > 1; at--)
        {
            if (!IsTimeOfDay(words[at]))
                continue;
            int dateAt = at - 1;
            words = [.. words[..dateAt], $"{words[dateAt]} {words[at]}", .. words[(at + 1)..]];
        }

        return words;
    }

    public void ForgetReference()
    {
        _referenceUnixS = null;
        _advanceS = 0;
    }

    public void MoveReference(string word)
    {
        if (word == "0")
            ForgetReference();
        else if (word[0] == '+')
            _advanceS += OffsetS(word);
        else
            SetReference(word);
    }

    /// <summary>A time on the draft's axis.</summary>
    public double TimeS(string word)
    {
        _hasTime = true;
        bool isBareNumber = word.All(letter => letter == '.' || char.IsAsciiDigit(letter)) && word.Count('.') <= 1;
        if (isBareNumber && IsIon)
        {
            throw draft.Error(
                $"the time is {word}, which ION cannot read without a plus; write +{word}, or give --dialect dtnsim"
            );
        }

        bool isOffset = isBareNumber || word[0] == '+';
        if (!isOffset)
            return DateS(word);

        double offsetS = _advanceS + OffsetS(word);
        if (_referenceUnixS is { } referenceS)
            return draft.FromUnix(referenceS + offsetS);
        return draft.FromOffset(offsetS);
    }

    public long Node(string word)
    {
        string digits = InDecimal(word);
        return draft.Node(digits, min: IsIon ? 1 : 0);
    }

    public double RateBitsPerS(string word) =>
        DataUnits.BitsPerByte * Number(word, "the rate", CommandWords.MaxBytesPerS);

    public double RangeS(string word) => Number(word, "the range", PlanLimits.RangeS);

    private static bool IsTimeOfDay(string word) =>
        word is [>= '0' and <= '9', ':', ..] or [>= '0' and <= '9', _, ':', ..];

    /// <summary>What C makes of a number with a leading zero. It stops at the first 8 or 9.</summary>
    private static string OctalInDecimal(string word)
    {
        double value = 0;
        foreach (char digit in word.TakeWhile(digit => digit < '8'))
            value = (OctalBase * value) + (digit - '0');
        return value.ToString("0", CultureInfo.InvariantCulture);
    }

    private void SetReference(string word)
    {
        if (draft.ReadDate(word) is not { } unixS)
        {
            throw draft.Error(
                $"the reference time is {Spelling.Quote(word)}, expected yyyy/mm/dd-hh:mm:ss, +SECONDS or 0"
            );
        }

        _referenceUnixS = unixS;
        _advanceS = 0;
        if (!_hasTime)
            draft.DeclaredStartUnixS = unixS;
    }

    private double DateS(string word)
    {
        if (draft.ReadDate(word) is not { } unixS)
            throw draft.Error($"the time is {Spelling.Quote(word)}, expected +SECONDS or yyyy/mm/dd-hh:mm:ss");
        return draft.FromUnix(unixS);
    }

    private double OffsetS(string word)
    {
        string unsigned = word[0] == '+' ? word[1..] : word;
        return Number(unsigned, "the time", MaxOffsetS);
    }

    private double Number(string word, string what, double max)
    {
        string digits = InDecimal(word);
        return draft.Number(digits, what, 0, max);
    }

    /// <summary>ION reads whole numbers by C's rules: a leading zero is octal, and an exponent is cut off.</summary>
    private string InDecimal(string word)
    {
        if (!IsIon)
            return word;

        bool hasHexPrefix = word is ['0', 'x' or 'X', ..];
        if (hasHexPrefix && uint.TryParse(word.AsSpan(2), NumberStyles.AllowHexSpecifier, null, out uint value))
            return $"{value}";

        bool hasExponent = word.AsSpan().ContainsAny('e', 'E');
        if (hasExponent && double.TryParse(word, NumberStyles.Float, null, out double meant))
        {
            Ambiguity ??= draft.Error(
                $"ION would read {word} only as far as the exponent; write {meant}, or give --dialect dtnsim"
            );
        }

        bool isOctal = word is ['0', _, ..] && word.All(char.IsAsciiDigit);
        return isOctal ? ReadOctal(word) : word;
    }

    /// <summary>It is octal only if the operator has named the dialect. Otherwise both readings must agree.</summary>
    private string ReadOctal(string word)
    {
        string asOctal = OctalInDecimal(word);
        if (draft.Settings.Dialect is not null)
            return asOctal;
        if (asOctal.TrimStart('0') != word.TrimStart('0'))
        {
            Ambiguity ??= draft.Error(
                $"ION reads {word} as octal, {asOctal}; "
                    + "give --dialect ion for that, or --dialect dtnsim or pycgr for decimal"
            );
        }

        return word;
    }
}

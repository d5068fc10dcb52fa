namespace Fsw.UserInput;

/// <summary>
/// Holds TOML to its limits before it is parsed. The parser takes hundreds of bytes for each token, and for a dotted
/// key memory that grows with the square of its parts.
/// </summary>
internal sealed class TomlLimits(string text, string path)
{
    // How deep each list or table that is open around the position began.
    private readonly Stack<int> _outerDepths = new();

    private int _at;
    private int _tokens;
    private int _depth;

    // The dots of the key that is being read. A number's dot counts too, which only costs it one level.
    private int _dots;

    private string Place => $"{path}:{TextLines.NumberAt(text, _at)}";

    public void Check()
    {
        if (text.Length > InputLimits.TomlBytes)
            throw InputLimits.Refusal(path, InputLimits.TomlBytes, "bytes");
        while (_at < text.Length)
        {
            SkipToken();
            if (_tokens > InputLimits.TomlTokens)
                throw InputLimits.Refusal(path, InputLimits.TomlTokens, "keys, values and punctuation marks");
            if (_depth + _dots > InputLimits.TomlDepth)
            {
                throw InputLimits.Refusal(
                    Place,
                    InputLimits.TomlDepth,
                    "levels of nested lists, tables and dotted keys"
                );
            }
        }
    }

    private static bool IsOfAWord(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-';

    private void SkipToken()
    {
        char first = text[_at];
        _at++;
        if (first is ' ' or '\t')
            return;

        _tokens++;
        switch (first)
        {
            case '#':
                SkipComment();
                break;
            case '"' or '\'':
                SkipString(first);
                break;
            case '.':
                _dots++;
                break;
            case ',' or '\n':
                _dots = 0;
                break;
            case '[' or '{':
                _outerDepths.Push(_depth);
                _depth += _dots + 1;
                _dots = 0;
                break;
            case ']' or '}':
                _depth = _outerDepths.TryPop(out int outer) ? outer : 0;
                _dots = 0;
                break;
            case var _ when IsOfAWord(first):
                SkipWord(first);
                break;
        }
    }

    private void SkipComment()
    {
        for (; _at < text.Length && text[_at] != '\n'; _at++)
            CountIfControl(text[_at]);
    }

    private void SkipWord(char first)
    {
        int startAt = _at - 1;
        SkipWhile(IsOfAWord);
        var word = text.AsSpan(startAt.._at);
        if (word.Length > InputLimits.TomlWordLetters)
            throw InputLimits.Refusal(Place, InputLimits.TomlWordLetters, "characters in a key or a number");

        // In a number, each misplaced one costs an error.
        if (!char.IsAsciiLetter(first))
            _tokens += word.Count('_');
    }

    /// <summary>Each costs an error.</summary>
    private void CountIfControl(char letter)
    {
        if (char.IsControl(letter))
            _tokens++;
    }

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (_at < text.Length && belongs(text[_at]))
            _at++;
    }

    /// <summary>Starts after the first quote. An escape counts as a token, since a bad one costs an error.</summary>
    private void SkipString(char quote)
    {
        ReadOnlySpan<char> triple = [quote, quote, quote];
        bool spansLines = text.AsSpan(_at - 1).StartsWith(triple);
        var closing = spansLines ? triple : triple[..1];
        _at += closing.Length - 1;
        while (_at < text.Length && !text.AsSpan(_at).StartsWith(closing))
        {
            char letter = text[_at];
            if (letter == '\n' && !spansLines)
                return;
            bool escapes = letter == '\\' && quote == '"';
            if (escapes)
                _tokens++;
            CountIfControl(letter);
            _at += escapes ? 2 : 1;
        }

        _at = Math.Min(text.Length, _at + closing.Length);

        // A string of several lines may end in quotes of its own.
        if (spansLines)
            SkipWhile(letter => letter == quote);
    }
}

using System.Text;

namespace Fsw.Ground;

/// <summary>
/// The terminal's last line, while it holds a <see cref="ProgressBar"/>. The console's writers go through it, so a note
/// or a result always starts on a clean line, and the bar comes back below.
/// </summary>
internal sealed class ProgressLine
{
    private const string Clear = "\r\e[K";

    // A bar that wrapped on a narrow terminal could not be cleared.
    private const string WrapOff = "\e[?7l";
    private const string WrapOn = "\e[?7h";

    private static readonly TimeSpan RedrawPeriod = TimeSpan.FromSeconds(1);

    // A program that starts no bar keeps the console as it is.
    private static readonly Lazy<ProgressLine?> OnFirstUse = new(() => Console.IsErrorRedirected ? null : new());

    private readonly TextWriter _terminal = Console.Error;
    private readonly List<ProgressBar> _bars = [];
    private bool _isDrawn;
    private bool _isWithinOtherText;

    private ProgressLine()
    {
        Console.SetError(new ClearingWriter(this, _terminal));
        if (!Console.IsOutputRedirected)
            Console.SetOut(new ClearingWriter(this, Console.Out));
        new Thread(KeepDrawing) { IsBackground = true }.Start();
    }

    /// <summary>Null unless standard error is a terminal.</summary>
    public static ProgressLine? OfTerminal => OnFirstUse.Value;

    public static ProgressBar? Newest { get; private set; }

    // .NET takes this lock itself within every write to the console, so any other could be taken in either order.
    private static TextWriter Gate => Console.Out;

    public void Show(ProgressBar bar)
    {
        lock (Gate)
        {
            if (!_bars.Contains(bar))
                _bars.Add(bar);
            Newest = _bars[^1];
            Draw();
        }
    }

    public void Remove(ProgressBar bar)
    {
        lock (Gate)
        {
            _bars.Remove(bar);
            Newest = _bars.LastOrDefault();
            Erase();
            Draw();
        }
    }

    private void KeepDrawing()
    {
        while (true)
        {
            Thread.Sleep(RedrawPeriod);
            lock (Gate)
                Draw();
        }
    }

    private void Draw()
    {
        if (Newest is null || _isWithinOtherText)
            return;
        _isDrawn = true;
        try
        {
            _terminal.Write($"{Clear}{WrapOff}{Newest.Text()}{WrapOn}");
        }
        catch (IOException)
        {
            // The terminal has gone, and the work goes on without it.
            _isDrawn = false;
        }
    }

    private void Erase()
    {
        if (_isDrawn)
            _terminal.Write(Clear);
        _isDrawn = false;
    }

    private void WriteAbove(TextWriter writer, ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return;
        lock (Gate)
        {
            Erase();
            writer.Write(text);
            _isWithinOtherText = text[^1] != '\n';
            Draw();
        }
    }

    private sealed class ClearingWriter(ProgressLine line, TextWriter writer) : TextWriter
    {
        public override Encoding Encoding => writer.Encoding;

        public override void Write(char value) => line.WriteAbove(writer, [value]);

        public override void Write(string? value) => line.WriteAbove(writer, value);

        public override void Write(char[] buffer, int index, int count) =>
            line.WriteAbove(writer, buffer.AsSpan(index, count));

        public override void WriteLine(string? value) => line.WriteAbove(writer, $"{value}\n");

        public override void Flush() => writer.Flush();
    }
}

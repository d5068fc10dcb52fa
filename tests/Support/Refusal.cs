namespace Fsw.Support;

public static class Refusal
{
    /// <summary>Asserts that input is refused, with a message that holds each of some texts.</summary>
    public static void Says(Action act, params string[] texts)
    {
        string message = Assert.Throws<InvalidDataException>(act).Message;
        Assert.All(texts, text => Assert.Contains(text, message, StringComparison.Ordinal));
    }

    /// <inheritdoc cref="Says(Action, string[])"/>
    public static void Says(Func<object?> act, params string[] texts)
    {
        void Act() => act();
        Says(Act, texts);
    }
}

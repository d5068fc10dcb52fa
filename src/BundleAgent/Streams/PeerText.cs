namespace Fsw.BundleAgent.Streams;

/// <summary>Text that the other end has sent, as a refusal quotes it.</summary>
internal static class PeerText
{
    private const int MaxQuotedLength = 80;

    public static string Quote(string text) => $"\"{text[..Math.Min(text.Length, MaxQuotedLength)]}\"";
}

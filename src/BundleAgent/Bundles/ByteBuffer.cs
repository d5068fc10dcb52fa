namespace Fsw.BundleAgent.Bundles;

/// <summary>
/// Bytes that grow at the end, in an array that is used again, so that the data path makes no garbage.
/// </summary>
public sealed class ByteBuffer
{
    private byte[] _bytes = [];

    public int Length { get; private set; }

    public int Capacity => _bytes.Length;

    public Span<byte> Span => _bytes.AsSpan(0, Length);

    public ReadOnlyMemory<byte> Memory => _bytes.AsMemory(0, Length);

    /// <summary>New bytes hold whatever was there before.</summary>
    public Span<byte> Resize(int length)
    {
        if (length > _bytes.Length)
        {
            int halfAsMuchAgain = _bytes.Length + (_bytes.Length / 2);
            Array.Resize(ref _bytes, Math.Max(length, halfAsMuchAgain));
        }

        Length = length;
        return Span;
    }

    public void Clear() => Length = 0;

    /// <summary>Adds bytes at the end, and gives them to be filled.</summary>
    public Span<byte> Extend(int count)
    {
        var all = Resize(Length + count);
        return all[^count..];
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        var added = Extend(bytes.Length);
        bytes.CopyTo(added);
    }
}

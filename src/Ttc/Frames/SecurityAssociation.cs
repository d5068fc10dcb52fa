using System.Buffers.Binary;
using System.Security.Cryptography;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>What SDLS does to a frame. The numbers are sent and stored.</summary>
public enum SecurityService
{
    /// <summary>Authenticated encryption by AES-256-GCM.</summary>
    Gcm,

    /// <summary>Authentication only, by AES-256-GCM with all of the frame as its associated data.</summary>
    Gmac,

    /// <summary>Authentication only, by HMAC-SHA-256, for ground systems whose GCM always encrypts.</summary>
    Hmac,
}

/// <summary>
/// A 256-bit key of the frame link, with its security parameter index and its service. It serves both directions,
/// whose IVs never meet. It never changes, so any thread may use it, and no text that it gives holds the key.
/// </summary>
public sealed class SecurityAssociation
{
    // SDLS reserves the lowest and the highest index.
    public const int MinSpi = 1;
    public const int MaxSpi = ushort.MaxValue - 1;

    public const int KeyBytes = 32;

    /// <summary>AES key wrap adds eight bytes, which check it.</summary>
    public const int WrappedKeyBytes = KeyBytes + 8;

    private readonly byte[] _key;

    /// <exception cref="InvalidDataException">The index is reserved, or the key has the wrong length.</exception>
    public SecurityAssociation(int spi, SecurityService service, ReadOnlySpan<byte> key)
    {
        if (spi is < MinSpi or > MaxSpi)
            throw new InvalidDataException($"the SPI is {spi}, expected {MinSpi} to {MaxSpi}");
        if (key.Length != KeyBytes)
            throw new InvalidDataException($"the key has {key.Length} bytes, expected {KeyBytes}");
        Spi = spi;
        Service = service;
        _key = key.ToArray();
        Fingerprint = BinaryPrimitives.ReadUInt64BigEndian(Derive("fsw key fingerprint"u8));
    }

    public int Spi { get; }

    public SecurityService Service { get; }

    /// <summary>Tells keys apart, and may be shown.</summary>
    public ulong Fingerprint { get; }

    public ReadOnlySpan<byte> Key => _key;

    /// <summary>With a key from a file that "fsw key" wrote.</summary>
    public static SecurityAssociation Of(int spi, SecurityService service, LinkKey key) =>
        new(spi, service, Convert.FromHexString(key.ToText().Trim()));

    /// <summary>Hides another's key from all who lack this one, by AES key wrap with padding (RFC 5649).</summary>
    public byte[] Wrap(SecurityAssociation other)
    {
        using var aes = WrappingCipher();
        return aes.EncryptKeyWrapPadded(other._key);
    }

    /// <exception cref="InvalidDataException">This key did not wrap it, or the index is reserved.</exception>
    public SecurityAssociation Unwrap(int spi, SecurityService service, byte[] wrappedKey)
    {
        using var aes = WrappingCipher();
        try
        {
            return new(spi, service, aes.DecryptKeyWrapPadded(wrappedKey));
        }
        catch (CryptographicException)
        {
            throw new InvalidDataException($"the new key is not wrapped with key {Spi}, under which it came");
        }
    }

    private Aes WrappingCipher()
    {
        var aes = Aes.Create();
        aes.Key = Derive("fsw key wrap"u8);
        return aes;
    }

    private byte[] Derive(ReadOnlySpan<byte> purpose) => HMACSHA256.HashData(_key, purpose);
}

namespace Fsw.BundleAgent.Bundles;

/// <summary>The bundle processing control flags of RFC 9171 section 4.2.3.</summary>
[Flags]
public enum BundleControls : long
{
    None = 0,
    IsFragment = 0x1,
    IsAdministrative = 0x2,
    MustNotFragment = 0x4,
    ReportTimes = 0x40,
    ReportReception = 0x4000,
    ReportForwarding = 0x10000,
    ReportDelivery = 0x20000,
    ReportDeletion = 0x40000,
    AllReports = ReportReception | ReportForwarding | ReportDelivery | ReportDeletion,
}

/// <summary>
/// The block processing control flags of section 4.2.4. The last three apply where a block is not understood.
/// </summary>
[Flags]
public enum BlockControls : long
{
    None = 0,
    InEveryFragment = 0x1,
    Report = 0x2,
    DeleteBundle = 0x4,
    Discard = 0x10,
}

public enum BlockType : long
{
    Payload = 1,
    PreviousNode = 6,
    Age = 7,
    HopCount = 10,

    /// <summary>The Block Integrity Block (BIB) of RFC 9172.</summary>
    Integrity = 11,

    /// <summary>The Block Confidentiality Block (BCB) of RFC 9172.</summary>
    Confidentiality = 12,

    /// <summary>ION's private block. Version 7 of the protocol has no priority of its own.</summary>
    QualityOfService = 193,

    /// <summary>Our private block, which says when a bundle is wanted. Unlike a lifetime, it deletes nothing.</summary>
    Deadline = 230,
}

public enum Priority : byte
{
    Bulk,
    Normal,
    Expedited,
}

/// <param name="CreatedMs">DTN time, or 0 from a node that has no clock.</param>
public readonly record struct PrimaryBlock(
    BundleControls Controls,
    CrcType Crc,
    Endpoint Destination,
    Endpoint Source,
    Endpoint ReportTo,
    long CreatedMs,
    ulong Sequence,
    long LifetimeMs
)
{
    // The items that every primary block has, from the version to the lifetime.
    private const int FixedItems = 8;

    public long FragmentOffset { get; init; }

    /// <summary>The length of the payload that a fragment is part of.</summary>
    public long WholeBytes { get; init; }

    public bool IsFragment => Has(BundleControls.IsFragment);

    /// <summary>The length of its CBOR array. A fragment adds its offset and the whole's length.</summary>
    internal int Items => FixedItems + (IsFragment ? 2 : 0) + (Crc == CrcType.None ? 0 : 1);

    public bool Has(BundleControls any) => (Controls & any) != 0;
}

/// <summary>A canonical block, which is any but the primary one.</summary>
/// <param name="Encoded">The whole block as it came.</param>
public readonly record struct Block(
    BlockType Type,
    ulong Number,
    BlockControls Controls,
    CrcType Crc,
    ReadOnlyMemory<byte> Data,
    ReadOnlyMemory<byte> Encoded
)
{
    // The type, the number, the flags, the CRC's type and the data.
    private const int FixedItems = 5;

    /// <summary>Whether a BCB covers it, so that its data is neither read nor changed.</summary>
    public bool IsEncrypted { get; init; }

    /// <summary>Whether the agent knows what to do with it. One that is encrypted is passed on as it is.</summary>
    public bool IsUnderstood =>
        IsEncrypted
        || IsSecurity
        || Type
            is BlockType.Payload
                or BlockType.PreviousNode
                or BlockType.Age
                or BlockType.HopCount
                or BlockType.QualityOfService
                or BlockType.Deadline;

    internal bool IsSecurity => Type is BlockType.Integrity or BlockType.Confidentiality;

    public bool Has(BlockControls any) => (Controls & any) != 0;

    /// <summary>The length of a block's CBOR array.</summary>
    internal static int Items(CrcType crc) => crc == CrcType.None ? FixedItems : FixedItems + 1;
}

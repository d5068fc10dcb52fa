using Fsw.BundleAgent.Store;
using Fsw.Storage;
using Fsw.Ttc.Board;

namespace Fsw.Daemon.Storage;

/// <summary>
/// One copy of the command record, in two blocks that are written in place and in turn. A torn write spoils only the
/// older, and a full disk does not stop it.
/// </summary>
internal sealed class CounterFile(IDisk disk, string name)
{
    private const int Blocks = 2;
    private const int FileBytes = Blocks * CommandRecord.BlockBytes;

    // Null until the file is known to have room for both blocks, and a name that will outlast a power cut.
    private int? _olderBlock;

    public string Name => name;

    /// <summary>The newest whole record, if there is one, and the highest counter of the signed link.</summary>
    /// <returns>Null if there is no such file.</returns>
    /// <exception cref="InvalidDataException">Neither block is whole.</exception>
    public (CommandRecord? Record, ulong SignedCounter)? Read()
    {
        byte[]? bytes = disk.ReadAll(name, FileBytes);
        if (bytes is null)
            return null;

        byte[][] blocks = [.. bytes.Chunk(CommandRecord.BlockBytes)];
        ulong? signedCounter = blocks.Max(block => CommandRecord.SignedCounterIn(block));
        if (signedCounter is null)
            throw new InvalidDataException("both copies of the counter are damaged");

        var records = Array.ConvertAll(blocks, CommandRecord.Decode);
        var newest = records.MaxBy(record => record?.Generation);
        if (newest is not null && bytes.Length == FileBytes)
            _olderBlock = ReferenceEquals(newest, records[0]) ? 1 : 0;
        return (newest, signedCounter.Value);
    }

    public void Write(byte[] block)
    {
        if (_olderBlock is { } older && TryWriteInPlace(older, block))
        {
            _olderBlock = (older + 1) % Blocks;
            return;
        }

        // This also mends a file that has gone, or that belongs to another user.
        disk.Replace(name, [.. block, .. block]);
        _olderBlock = 0;
    }

    private bool TryWriteInPlace(int place, byte[] block)
    {
        try
        {
            using var file = disk.Open(name);
            if (file.Length != FileBytes)
                return false;
            file.Write(place * CommandRecord.BlockBytes, block);
            file.Sync();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}

using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Store;

/// <summary>The bundles that a store holds for one endpoint.</summary>
/// <param name="FirstArrivedMs">When the one that has waited longest came, in DTN time.</param>
public readonly record struct HeldBundles(long Count, long Bytes, long FirstArrivedMs);

/// <summary>What a bundle store holds, as an agent would find it at its start, but with no agent.</summary>
public sealed class StoreSurvey
{
    private readonly Dictionary<Endpoint, HeldBundles> _held = [];
    private readonly CopyFinder _copies = new();
    private readonly Bundle _bundle = new();

    private StoreSurvey() { }

    public int Logs { get; private set; }

    /// <summary>The size of its logs.</summary>
    public long UsedBytes { get; private set; }

    public long DamagedRecords { get; private set; }

    public IReadOnlyDictionary<Endpoint, HeldBundles> ByDestination => _held;

    public static bool IsStore(IDisk disk) =>
        disk.List().Any(name => name == SerialFile.Name || LogFile.NumberOf(name) is not null);

    /// <param name="disk">One that refuses every write, since a scan would mark a damaged record as released.</param>
    public static StoreSurvey Of(IDisk disk)
    {
        // A store of another format is refused here. Nothing is written until a serial is asked for.
        new SerialFile(disk, seed: 0).Dispose();

        var survey = new StoreSurvey();
        var buffer = new ByteBuffer();
        List<LogFile> logs = [];
        try
        {
            foreach (int number in disk.List().Select(LogFile.NumberOf).OfType<int>().Order())
                OpenUnlessDeleted(disk, number, logs);
            foreach (var log in logs)
                survey.Add(log, buffer);
            return survey;
        }
        finally
        {
            foreach (var log in logs)
                log.File.Dispose();
        }
    }

    private static void OpenUnlessDeleted(IDisk disk, int number, List<LogFile> logs)
    {
        try
        {
            logs.Add(new(number, disk.Open(LogFile.NameOf(number)), disk.DamagesSectors));
        }
        catch (FileNotFoundException)
        {
            // A running agent has released the log's last bundle since the folder was listed.
        }
    }

    private void Add(LogFile log, ByteBuffer buffer)
    {
        Logs++;
        log.Scan(buffer, Count, damaged: _ => DamagedRecords++);
        UsedBytes += log.EndBytes;

        void Count(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bundle)
        {
            if (_copies.IsCopy(log, place, arrivedMs, bundle.Span))
                return;

            var destination = _bundle.Read(bundle).Primary.Destination;
            var (count, bytes, firstMs) = _held.GetValueOrDefault(destination, new(Count: 0, Bytes: 0, arrivedMs));
            _held[destination] = new(count + 1, bytes + place.Bytes, Math.Min(firstMs, arrivedMs));
        }
    }
}

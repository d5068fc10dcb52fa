using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>Keeps the command record in two files, so that the loss of either lets no old packet run.</summary>
internal sealed class CommandRecordStore(IDisk disk, Action<Message> raise)
{
    private const string FirstName = "counter";
    private const string SecondName = "counter-b";

    // A folder with one of these has been commanded, so it once had a counter.
    private static readonly string[] CommandedPrefixes = ["state-", "plan-"];

    private readonly CounterFile[] _files = [new(disk, FirstName), new(disk, SecondName)];
    private readonly HashSet<string> _failing = [];
    private long _generation;

    /// <summary>What was stored. Where that is lost, every counter from before now is taken to be spent.</summary>
    public CommandRecord Read(Instant now)
    {
        var copies = Array.ConvertAll(_files, ReadCopy);
        bool wasCommanded = Array.Exists(copies, copy => copy.IsPresent) || HasOtherState();
        var newest = copies.Select(copy => copy.Record).MaxBy(record => record?.Generation);
        if (!wasCommanded)
            return WithSignedCounter(new CommandRecord { CompleteSinceS = double.NegativeInfinity }, 0);

        // The first release wrote no second file.
        if (!copies[0].IsPresent)
            raise(Events.FileCorrupt.With(FirstName, "it is missing"));
        if (!copies[1].IsPresent && newest is not null)
            raise(Events.FileCorrupt.With(SecondName, "it is missing"));

        _generation = newest?.Generation ?? 0;
        var record = newest ?? new CommandRecord();
        ulong? signedCounter = copies.Max(copy => copy.SignedCounter);
        if (signedCounter is null)
            return record with { Floor = CounterAt(now) + 1 };
        return WithSignedCounter(record, UsableCounter(signedCounter.Value, now));
    }

    /// <summary>For a disk that takes no write, and so may have missed commands in the run before this one.</summary>
    public static CommandRecord SpendingThePast(CommandRecord record, Instant now) =>
        WithSignedCounter(record, CounterAt(now));

    /// <summary>Says whether it is safe in at least one file.</summary>
    public bool TryWrite(CommandRecord record)
    {
        _generation++;
        byte[] block = (record with { Generation = _generation }).Encode();
        foreach (var file in _files)
            Write(file, block);
        return _failing.Count < _files.Length;
    }

    // The ground's counter is its time in microseconds.
    private static ulong CounterAt(Instant time) => (ulong)Math.Max(0, time.UnixMicroseconds);

    /// <summary>If the counter is ahead of the record, commands have run that it does not list.</summary>
    private static CommandRecord WithSignedCounter(CommandRecord record, ulong counter)
    {
        var counters = new ReplayCounters(record.Channels, record.Floor);
        bool isAhead = counter > counters.Of(AuthenticPacket.SignedChannel).LastCommand;
        counters.Raise(new ChannelCounters(AuthenticPacket.SignedChannel, counter + 1, NextFile: 1));
        return record with
        {
            Channels = counters.Channels,
            CompleteSinceS = isAhead ? record.RunningS : record.CompleteSinceS,
        };
    }

    private ulong UsableCounter(ulong stored, Instant now)
    {
        if (ReplayCounters.IsUsable(stored))
            return stored;

        raise(Events.FileCorrupt.With(FirstName, $"{stored} leaves no room for later commands"));
        return CounterAt(now);
    }

    private Copy ReadCopy(CounterFile file)
    {
        try
        {
            var found = file.Read();
            return new Copy(found is not null, found?.Record, found?.SignedCounter);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            raise(Events.FileCorrupt.With(file.Name, error.Message));
            return new Copy(IsPresent: true, Record: null, SignedCounter: null);
        }
    }

    private bool HasOtherState()
    {
        try
        {
            var names = disk.List();
            return CommandedPrefixes.Any(prefix =>
                names.Any(name => name.StartsWith(prefix, StringComparison.Ordinal))
            );
        }
        catch (IOException)
        {
            return true;
        }
    }

    private void Write(CounterFile file, byte[] block)
    {
        try
        {
            file.Write(block);
            _failing.Remove(file.Name);
        }
        catch (IOException error)
        {
            bool isNews = _failing.Add(file.Name);
            if (isNews)
                raise(Events.StorageFailed.With(file.Name, error.Message));
        }
    }

    private sealed record Copy(bool IsPresent, CommandRecord? Record, ulong? SignedCounter);
}

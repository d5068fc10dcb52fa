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

    // How often files that the disk will not give are asked for, before new ones may take their place.
    private const int ReadsBeforeOverwrite = 60;

    // A folder with one of these has been commanded, so it once had a counter.
    private static readonly string[] CommandedPrefixes = ["state-", "plan-"];

    private readonly CounterFile[] _files = [new(disk, FirstName), new(disk, SecondName)];
    private readonly HashSet<string> _failing = [];
    private long _generation;
    private int _readsLeft;

    /// <summary>Whether the disk has withheld the record, and may yet give it. Until then nothing is written.</summary>
    public bool AwaitsRecord => _readsLeft > 0;

    /// <summary>What was stored. Where that is lost, every counter from before now is taken to be spent.</summary>
    public CommandRecord Read(Instant now)
    {
        var copies = Array.ConvertAll(_files, ReadCopy);
        bool wasCommanded = Array.Exists(copies, copy => copy.IsPresent) || HasOtherState();
        if (!wasCommanded)
            return WithSignedCounter(new CommandRecord { CompleteSinceS = double.NegativeInfinity }, 0);

        ReportFaults(copies);
        if (Join(copies, now) is { } record)
            return record;

        _readsLeft = Array.Exists(copies, copy => copy.Fault is IOException) ? ReadsBeforeOverwrite : 0;
        return new CommandRecord { Floor = CounterAt(now) + 1 };
    }

    /// <summary>Asks again for a record that the disk has withheld. Gives null if there still is none.</summary>
    public CommandRecord? ReadAgain(Instant now, bool countsAsTry)
    {
        var copies = Array.ConvertAll(_files, ReadCopy);
        var record = Join(copies, now);
        bool isWithheld = record is null && Array.Exists(copies, copy => copy.Fault is IOException);
        if (!isWithheld)
            _readsLeft = 0;
        else if (countsAsTry)
            _readsLeft--;
        return record;
    }

    /// <summary>For a disk that takes no write, and so may have missed commands in the run before this one.</summary>
    public static CommandRecord SpendingThePast(CommandRecord record, Instant now) =>
        WithSignedCounter(record, CounterAt(now));

    /// <summary>Says whether it is safe in at least one file.</summary>
    public bool TryWrite(CommandRecord record)
    {
        if (AwaitsRecord)
            return false;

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

    /// <summary>Null if no copy has a counter.</summary>
    private CommandRecord? Join(Copy[] copies, Instant now)
    {
        if (copies.Max(copy => copy.SignedCounter) is not { } signedCounter)
            return null;

        var newest = copies.Select(copy => copy.Record).MaxBy(record => record?.Generation) ?? new CommandRecord();
        _generation = newest.Generation;
        return WithSignedCounter(newest, UsableCounter(signedCounter, now));
    }

    private void ReportFaults(Copy[] copies)
    {
        // The first release wrote no second file.
        bool hadSecond = copies[0].Record is not null;
        foreach (var (file, copy) in _files.Zip(copies))
        {
            if (copy.Fault is { } fault)
                raise(Events.FileCorrupt.With(file.Name, fault.Message));
            else if (!copy.IsPresent && (file.Name == FirstName || hadSecond))
                raise(Events.FileCorrupt.With(file.Name, "it is missing"));
        }
    }

    private ulong UsableCounter(ulong stored, Instant now)
    {
        if (ReplayCounters.IsUsable(stored))
            return stored;

        raise(Events.FileCorrupt.With(FirstName, $"{stored} leaves no room for later commands"));
        return CounterAt(now);
    }

    private static Copy ReadCopy(CounterFile file)
    {
        try
        {
            var found = file.Read();
            return new Copy(found is not null, found?.Record, found?.SignedCounter);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return new Copy(IsPresent: true, Record: null, SignedCounter: null, Fault: error);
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

    private sealed record Copy(bool IsPresent, CommandRecord? Record, ulong? SignedCounter, Exception? Fault = null);
}

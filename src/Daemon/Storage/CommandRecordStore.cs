using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Storage;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Storage;

/// <summary>Keeps the command record in two files, so that the loss of either lets no old packet run.</summary>
/// <remarks>
/// If the disk gives neither at the start, they are left as they are, since they may come back with counters that are
/// spent. Until they do, a spare file takes the record.
/// </remarks>
internal sealed class CommandRecordStore(IDisk disk, Action<Message> raise)
{
    private const string FirstName = StateFolderNames.FirstCounter;
    private const string SecondName = StateFolderNames.SecondCounter;
    private const string SpareName = StateFolderNames.SpareCounter;

    // A folder with one of these has been commanded, so it once had a counter.
    private static readonly string[] CommandedPrefixes = ["state-", "plan-"];

    private readonly CounterFile[] _files = [new(disk, FirstName), new(disk, SecondName)];
    private readonly CounterFile _spare = new(disk, SpareName);
    private readonly HashSet<string> _failing = [];
    private long _generation;

    // Whether there may be a spare file, and whether all that it holds is known.
    private bool _hasSpare;
    private bool _isSpareWithheld;

    /// <summary>Whether the disk has withheld the record, and may yet give it.</summary>
    public bool AwaitsRecord { get; private set; }

    /// <summary>For a disk that takes no write, and so may have missed commands in the run before this one.</summary>
    public static CommandRecord SpendingThePast(CommandRecord record, Instant now) =>
        WithSignedCounter(record, CounterAt(now));

    /// <summary>What was stored. Where that is lost, every counter from before now is taken to be spent.</summary>
    public CommandRecord Read(Instant now)
    {
        var copies = Array.ConvertAll(_files, ReadCopy);
        var spare = ReadSpare();
        bool wasCommanded = Array.Exists(copies, copy => copy.IsPresent) || spare.IsPresent || HasOtherState();
        if (!wasCommanded)
            return WithSignedCounter(new CommandRecord { CompleteSinceS = double.NegativeInfinity }, 0);

        ReportFaults(copies);
        var record = Join(copies, now);
        AwaitsRecord = record is null && IsWithheld(copies);
        return WithSpare(record ?? new CommandRecord { Floor = CounterAt(now) + 1 }, spare);
    }

    /// <summary>Asks again for a record that the disk has withheld, and gives the counters that it has spent.</summary>
    public IReadOnlyList<ChannelCounters> ReadAgain(Instant now)
    {
        var copies = Array.ConvertAll(_files, ReadCopy);
        var record = Join(copies, now);
        AwaitsRecord = record is null && IsWithheld(copies);
        if (AwaitsRecord)
            return [];

        var spare = _isSpareWithheld ? ReadSpare() : null;
        return [.. record?.Channels ?? [], .. spare?.Record?.Channels ?? []];
    }

    /// <summary>Says whether it is safe in at least one file.</summary>
    public bool TryWrite(CommandRecord record)
    {
        _generation++;
        byte[] block = (record with { Generation = _generation }).Encode();
        if (AwaitsRecord)
            return TryWriteSpare(block);

        int written = 0;
        foreach (var file in _files)
            written += TryWrite(file, block) ? 1 : 0;
        if (_hasSpare && written == _files.Length)
            DeleteSpare();
        return written > 0;
    }

    // The ground's counter is its time in microseconds.
    private static ulong CounterAt(Instant time) => (ulong)Math.Max(0, time.UnixMicroseconds);

    private static bool IsWithheld(Copy[] copies) => Array.Exists(copies, copy => copy.Fault is IOException);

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

    /// <summary>The spare has the commands of a run that knew nothing of this record.</summary>
    private static CommandRecord WithSpare(CommandRecord record, Copy spare)
    {
        if (spare.Record is null)
            return record;

        var counters = new ReplayCounters(record.Channels, record.Floor);
        foreach (var channel in spare.Record.Channels)
            counters.Raise(channel);
        return record with { Channels = counters.Channels, CompleteSinceS = record.RunningS };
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

    private Copy ReadSpare()
    {
        var spare = ReadCopy(_spare);
        _hasSpare = spare.IsPresent;
        _isSpareWithheld = spare.Fault is IOException;
        _generation = Math.Max(_generation, spare.Record?.Generation ?? 0);
        return spare;
    }

    /// <summary>Null if no copy has a counter.</summary>
    private CommandRecord? Join(Copy[] copies, Instant now)
    {
        if (copies.Max(copy => copy.SignedCounter) is not { } signedCounter)
            return null;

        var newest = copies.Select(copy => copy.Record).MaxBy(record => record?.Generation) ?? new CommandRecord();
        _generation = Math.Max(_generation, newest.Generation);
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

    private bool HasOtherState()
    {
        try
        {
            return disk.List()
                .Any(name => CommandedPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)));
        }
        catch (IOException)
        {
            return true;
        }
    }

    // A spare that cannot be read either may have an earlier run's counters, so the disk is then of no use.
    private bool TryWriteSpare(byte[] block)
    {
        if (_isSpareWithheld)
            return false;
        _hasSpare = true;
        return TryWrite(_spare, block);
    }

    private bool TryWrite(CounterFile file, byte[] block)
    {
        try
        {
            file.Write(block);
            _failing.Remove(file.Name);
            return true;
        }
        catch (IOException error)
        {
            bool isNews = _failing.Add(file.Name);
            if (isNews)
                raise(Events.StorageFailed.With(file.Name, error.Message));
            return false;
        }
    }

    private void DeleteSpare()
    {
        try
        {
            disk.Delete(SpareName);
            _hasSpare = false;
        }
        catch (IOException)
        {
            // It does no harm, and the next write tries again.
        }
    }

    private sealed record Copy(bool IsPresent, CommandRecord? Record, ulong? SignedCounter, Exception? Fault = null);
}

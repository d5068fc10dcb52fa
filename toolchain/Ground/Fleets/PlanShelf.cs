using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets;

/// <summary>A fleet's packed plans on the ground: the one that its file names, and copies of the latest.</summary>
internal sealed class PlanShelf(Fleet fleet)
{
    private const int MaxCopies = 16;
    private const long StepsPerSlice = 10_000;

    private string Folder => Path.Combine(fleet.StateFolder, "plans");

    /// <summary>The schedule that the nodes compute from a plan.</summary>
    public static Schedule ScheduleOf(PackedFile packed, CancellationToken stop = default)
    {
        if (packed.Index.Plan is { GroundLinks: { } links, ExpectedDigest: not null })
            return new Schedule(packed.Index, links);

        var scheduler = new LinkScheduler(packed.Index);
        while (!scheduler.IsDone)
        {
            stop.ThrowIfCancellationRequested();
            scheduler.Run(StepsPerSlice);
        }

        return scheduler.Best();
    }

    public bool HasCopy(uint planId) => File.Exists(PathOf(planId));

    /// <summary>Null if the ground has no whole copy of it.</summary>
    public PackedFile? Find(uint planId)
    {
        string?[] paths = [PathOf(planId), fleet.PlanPath];
        return paths.OfType<string>().Select(TryRead).FirstOrDefault(packed => packed?.Id == planId);
    }

    /// <summary>Takes a plan from a node, and keeps it.</summary>
    public PackedFile Download(NodeLink link, uint planId)
    {
        byte[] bytes = link.Station.DownloadPlan(planId);
        var packed = new PackedFile(bytes, PackedPlan.Unpack(bytes));
        if (packed.Id != planId)
            throw new InvalidDataException($"it sent plan {packed.Id:x8}, expected {planId:x8}");
        _ = TryKeep(packed);
        return packed;
    }

    /// <summary>Gives the cause if no copy can be kept, and otherwise null.</summary>
    public string? TryKeep(PackedFile packed)
    {
        try
        {
            OutputFile.Write(PathOf(packed.Id), packed.Bytes);
            var copies = new DirectoryInfo(Folder).GetFiles("????????.plan");
            foreach (var old in copies.OrderByDescending(copy => copy.LastWriteTimeUtc).Skip(MaxCopies))
                old.Delete();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }

    private static PackedFile? TryRead(string path)
    {
        try
        {
            return File.Exists(path) ? PackedFile.Read(path) : null;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            // A node has it too.
            return null;
        }
    }

    private string PathOf(uint planId) => Path.Combine(Folder, $"{planId:x8}.plan");
}

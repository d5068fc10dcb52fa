using System.Text.Json;
using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Storage;
using Fsw.UserInput;

namespace Fsw.Ground.Inspecting;

/// <summary>Lists a packed plan, an update, a state folder or a bundle store as JSON. It only reads.</summary>
/// <param name="now">It decides which of a folder's plans is in force.</param>
public sealed class Inspection(Instant now)
{
    private const string Expected = "expected a packed plan, an update or a daemon's state folder";

    /// <summary>The plan that an update applies to, packed or as a daemon has stored it.</summary>
    public string? BasePath { get; init; }

    /// <summary>Finds the links of a plan that does not carry them. With null, they are left out.</summary>
    public Func<PlanIndex, Schedule>? Search { get; init; }

    /// <summary>It is told of what the listing lacks.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <exception cref="InvalidDataException">It is none of those, or is a damaged file.</exception>
    public byte[] JsonOf(string path)
    {
        using var output = new MemoryStream();
        using (var json = new Utf8JsonWriter(output, new() { Encoder = JsonNames.Encoder }))
        {
            json.WriteStartObject();
            if (Directory.Exists(path))
                WriteFolder(json, path);
            else
                WriteFile(json, path);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
        return output.ToArray();
    }

    private static byte[] ReadFile(string path) => InputFile.ReadBytes(path, StateFolder.MaxFileBytes);

    private static PlanIndex Unpack(string path, byte[] file)
    {
        if (StateFile.Frame.IsOfKind(file) || RepairsFile.Frame.IsOfKind(file))
            throw new InvalidDataException($"{path}: it is a part of a daemon's state; give the folder that it is in");
        if (file.Length == 0)
            throw new InvalidDataException($"{path}: it is empty, {Expected}");
        if (!PackedPlan.IsPlan(file))
            throw new InvalidDataException($"{path}: it is another kind of file, {Expected}");
        return InputFile.Named(path, () => PackedPlan.Unpack(file));
    }

    private void WriteFolder(Utf8JsonWriter json, string path)
    {
        RefuseBase(path);
        var disk = new ReadOnlyFolder(path);
        if (StoreSurvey.IsStore(disk))
        {
            json.WriteString("kind", "bundle store");
            StateListing.WriteStore(json, InputFile.Named(path, () => StoreSurvey.Of(disk)));
            return;
        }

        var folder = new StateFolder(path);
        if (folder.IsBare)
            throw new InvalidDataException($"{path}: no daemon has stored anything in this folder, {Expected}");

        json.WriteString("kind", "state folder");
        new StateListing(json, folder, now).Write();
        foreach (var (file, cause) in folder.Faults)
            Note($"{Path.Combine(path, file)}: {cause}");
    }

    private void WriteFile(Utf8JsonWriter json, string path)
    {
        byte[] file = ReadFile(path);
        if (PlanUpdate.IsUpdate(file))
        {
            WriteUpdate(json, path, file);
            return;
        }

        RefuseBase(path);
        if (ScheduleFile.Frame.IsOfKind(file))
        {
            var (packed, schedule) = InputFile.Named(path, () => ScheduleFile.Decode(file));
            json.WriteString("kind", "stored plan");
            PlanListing.Write(json, packed, schedule.Plan, schedule);
            return;
        }

        json.WriteString("kind", "packed plan");
        json.WriteNumber("bytes", file.Length);
        WritePlan(json, path, file);
    }

    private void WriteUpdate(Utf8JsonWriter json, string path, byte[] update)
    {
        var (baseId, resultId) = InputFile.Named(path, () => PlanUpdate.IdsOf(update));
        json.WriteString("kind", "update");
        json.WriteNumber("bytes", update.Length);
        json.WritePlanId("base", baseId);
        if (BasePath is { } basePath)
        {
            byte[] basePlan = ReadBase(basePath);
            WritePlan(json, path, InputFile.Named(path, () => PlanUpdate.Apply(basePlan, update, long.MaxValue)));
            return;
        }

        var (format, size) = InputFile.Named(path, () => PlanUpdate.HeaderOf(update));
        json.WritePlanId("id", resultId);
        json.WriteNumber("format", format);
        json.WriteNumber("end", size.HorizonS);
        json.WriteNumber("nodeCount", size.Nodes);
        json.WriteNumber("windowCount", size.Windows);
        Note($"{path}: an update holds only a difference; give --base with plan {baseId:x8} to list all that it gives");
    }

    private static byte[] ReadBase(string path)
    {
        byte[] file = ReadFile(path);
        if (ScheduleFile.Frame.IsOfKind(file))
            return InputFile.Named(path, () => ScheduleFile.Decode(file)).Packed;

        // So that a fault of the base is not laid to the update.
        _ = InputFile.Named(path, () => PackedPlan.IdOf(file));
        return file;
    }

    private void WritePlan(Utf8JsonWriter json, string path, byte[] packed)
    {
        var index = Unpack(path, packed);
        var schedule = index.Plan.GroundLinks is { } links ? new Schedule(index, links) : Search?.Invoke(index);
        if (schedule is not null && index.Plan.ExpectedDigest is { } digest && digest != schedule.Digest())
            Note($"{path}: its links come out with the digest {schedule.Digest():x16}, so a daemon would refuse it");
        PlanListing.Write(json, packed, index.Plan, schedule);
    }

    private void RefuseBase(string path)
    {
        if (BasePath is not null)
            throw new UsageException($"--base is for an update, and {path} is none");
    }
}

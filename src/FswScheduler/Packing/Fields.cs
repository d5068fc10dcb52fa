using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>What the codecs of the stored formats share.</summary>
internal static class Fields
{
    public static void WriteNumbers(this ref MessagePackWriter writer, params double[] values)
    {
        foreach (double value in values)
            writer.Write(value);
    }

    public static void WriteWholes(this ref MessagePackWriter writer, params long[] fields)
    {
        writer.WriteArrayHeader(fields.Length);
        foreach (long field in fields)
            writer.Write(field);
    }

    public static void ExpectFields(this ref MessagePackReader reader, int expected, string what)
    {
        int fields = reader.ReadArrayHeader();
        if (fields != expected)
        {
            throw new InvalidDataException(
                $"the packed plan is malformed: {what} has {fields} fields, expected {expected}"
            );
        }
    }

    /// <summary>Reads a list's length and takes it from what the header allows, so that no list outgrows the budget.</summary>
    public static int ReadCount(this ref MessagePackReader reader, ref int allowed, string what)
    {
        int count = reader.ReadArrayHeader();
        if (count > allowed)
        {
            throw new InvalidDataException(
                $"the packed plan is malformed: {count:N0} {what}, more than its header states"
            );
        }

        allowed -= count;
        return count;
    }
}

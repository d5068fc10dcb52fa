using System.Security.Cryptography;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using Fsw.Astro;
using Fsw.Daemon.Commanding;
using Fsw.Ground.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Ground.Tests.Commanding;

public sealed class XtceTests : IReturnPath
{
    private const int SequenceCount = 0x2345;
    private const ushort SourceId = 7;

    private static readonly string? SchemaFile = Environment.GetEnvironmentVariable("XTCE_SCHEMA");
    private static readonly XtceReader Xtce = new(XtceDocument.Write());
    private static readonly Instant Now = SamplePlans.Epoch.PlusSeconds(0.25);

    private readonly SimulatedNode _node = new(SimulatedNode.Settings(5, 2), Now);
    private readonly List<byte[]> _answers = [];
    private ulong _counter = (ulong)Now.UnixMicroseconds;

    public static TheoryData<XtceForm> Forms => [.. Enum.GetValues<XtceForm>()];

    /// <summary>A ground system needs nothing but the file and the key to build any command whole.</summary>
    [Fact]
    public void Every_command_built_from_the_XTCE_is_the_signed_packet_that_the_codec_makes()
    {
        foreach (var command in Commands.All.Select(Sample))
        {
            byte[] built = Signed(command.Type.Name, ArgumentsOf(command));
            Assert.Equal(_node.Key.Sign(PacketOf(command), _counter), built);
        }
    }

    [Fact]
    public void For_frames_every_command_is_plain_PUS()
    {
        var sdls = Reader(XtceForm.Sdls);
        foreach (var command in Commands.All.Select(Sample))
            Assert.Equal(PacketOf(command).Encode(), sdls.Build(command.Type.Name, ArgumentsOf(command)));
    }

    [Fact]
    public void For_Yamcs_a_command_lacks_only_the_CRC_that_it_appends()
    {
        var yamcs = Reader(XtceForm.Yamcs);
        foreach (var command in Commands.All.Select(Sample))
            Assert.Equal(PacketOf(command).Encode()[..^2], yamcs.Build(command.Type.Name, ArgumentsOf(command)));
    }

    [Fact]
    public void A_command_needs_no_argument_but_its_fields() =>
        Assert.Equal(
            new Telecommand(Apids.Pus, 0, 128, 6, [1]).Encode(),
            Reader(XtceForm.Sdls).Build("set_safe_mode", new Dictionary<string, object> { ["safe"] = "yes" })
        );

    /// <summary>The file's verifiers follow a command's own reports, and no other command's.</summary>
    [Fact]
    public void A_node_runs_a_command_built_from_the_XTCE_and_its_verifiers_tell_how_it_went()
    {
        Assert.Equal(["AcceptedVerifier", "CompleteVerifier"], Send(Commands.SetSafeMode.With(true)));
        Assert.True(_node.Flight.State.SafeMode);
        Assert.Empty(Verdicts("set_safe_mode", SequenceCount + 1));

        Assert.Equal(["AcceptedVerifier", "FailedVerifier"], Send(Commands.RollBack.With(77)));

        _counter = 0;
        Assert.Equal(["FailedVerifier"], Send(Commands.Ping.With()));
    }

    /// <summary>Each packet is known by its header, and gives labels as labels and times as times.</summary>
    [Fact]
    public void Every_report_and_event_read_by_the_XTCE_gives_its_values()
    {
        foreach (var message in Reports.All.Concat(Events.All).Select(Sample))
        {
            bool isEvent = message.Type.Service == Events.Service;
            string name = isEvent ? $"event_{message.Type.Name}" : message.Type.Name;

            var (container, values) = Xtce.Read(new TelemetrySource().Packet(message, Now));

            Assert.Equal(name, container);
            Assert.Equal(Now, values["time"]);
            Assert.Equal((ulong)Now.UnixSeconds, values["time_seconds"]);
            foreach (var (field, value) in message.Values)
                Assert.Equal(Shown(field, value), values[$"{name}_{field.Name}"]);
            if (isEvent)
                Assert.Equal($"{Events.SeverityOf(message.Type)}".ToLowerInvariant(), values["severity"]);
        }
    }

    [Theory]
    [InlineData("contact_rate_mbps", "Mbit/s")]
    [InlineData("process_lateness_p99_us", "us")]
    [InlineData("bundle_store_used_bytes", "B")]
    [InlineData("event_clock_stepped_step_s", "s")]
    [InlineData("uplink_forged", "count")]
    [InlineData("summary_node", null)]
    public void A_parameter_has_its_unit(string parameter, string? unit) =>
        Assert.Equal(unit, Xtce.TypeOf(parameter).Element("UnitSet")?.Value);

    [Theory]
    [InlineData("summary_safe_mode", "no", "normal")]
    [InlineData("summary_safe_mode", "yes", "warning")]
    [InlineData("summary_plan", 0, "warning")]
    [InlineData("summary_plan", 1, "normal")]
    [InlineData("terminal_fault", "none", "normal")]
    [InlineData("terminal_fault", "mirror_stuck", "critical")]
    [InlineData("process_resident_kib", 144 << 10, "normal")]
    [InlineData("process_resident_kib", 150 << 10, "warning")]
    [InlineData("process_resident_kib", 180 << 10, "critical")]
    [InlineData("severity", "low", "normal")]
    [InlineData("severity", "high", "critical")]
    public void A_value_raises_its_alarm(string parameter, object value, string level) =>
        Assert.Equal(level, Xtce.AlarmOf(parameter, value));

    /// <summary>The ground refuses only what the node would.</summary>
    [Theory]
    [InlineData("report_status", "count", 2)]
    [InlineData("inhibit_terminal", "terminal", 16)]
    [InlineData("set_housekeeping_period", "period_ms", 99)]
    [InlineData("send_schedule", "light_time_s", -1)]
    [InlineData("send_schedule", "light_time_s", 43_201)]
    public void An_argument_outside_its_range_is_refused_at_both_ends(string name, string field, int value)
    {
        var radio = new SimulatedRadio(_node);
        var plan = SamplePlans.Of([SamplePlans.Source(1), SamplePlans.Relay(5)], SamplePlans.Window(1, 5, 0, 1000));
        radio.Uplink(PackedPlan.Pack(plan with { Epoch = SamplePlans.Epoch, BudgetSteps = 100 }));
        var good = Sample(Commands.All.Single(type => type.Name == name));
        var bad = good.Type.With([.. good.Values.Select(each => each.Field.Name == field ? value : each.Value)]);

        Assert.Throws<ArgumentOutOfRangeException>(() => Xtce.Build(name, ArgumentsOf(bad)));
        Refusal.Says(() => radio.Station.Run(bad), $"{field} is {value}, expected");
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_name_in_the_XTCE_is_its_own(XtceForm form)
    {
        var xtce = Reader(form);
        string[] sets = ["ParameterTypeSet", "ParameterSet", "ContainerSet", "ArgumentTypeSet", "MetaCommandSet"];
        foreach (string set in sets)
            Assert.Distinct(xtce.All(set).Select(element => (string?)element.Attribute("name")));
    }

    [Fact]
    public void The_program_prints_the_form_that_is_asked_for()
    {
        Assert.Equal(XtceDocument.Write(), Repository.Output("fsw", "dictionary", "--xtce"));
        string sdls = Repository.Output("fsw", "dictionary", "--xtce", "--form", "sdls", "--verify-s", "3000");
        Assert.Equal(XtceDocument.Write(XtceForm.Sdls, 3000), sdls);
        Assert.Contains("timeToStopChecking=\"PT3000S\"", sdls);
        Assert.Equal(2, Repository.Run("fsw", "dictionary", "--form", "sdls").ExitCode);
    }

    [FactNeedingSchema]
    public void Against_a_real_XTCE_schema_every_form_is_valid()
    {
        // The schema imports xml:base from the web. It is declared here, so that nothing is fetched.
        var schemas = new XmlSchemaSet { XmlResolver = null };
        var xmlBase = new XmlSchemaAttribute { Name = "base" };
        schemas.Add(new XmlSchema { TargetNamespace = XNamespace.Xml.NamespaceName, Items = { xmlBase } });
        using var schema = XmlReader.Create(SchemaFile!);
        schemas.Add(targetNamespace: null, schema);
        foreach (var form in Enum.GetValues<XtceForm>())
        {
            var document = XDocument.Parse(XtceDocument.Write(form, XtceDocument.DefaultVerifyS));
            document.Validate(schemas, (_, problem) => Assert.Fail(problem.Message));

            document.Root!.Elements().First().AddFirst(new XElement(document.Root.Name));
            Assert.Throws<XmlSchemaValidationException>(() => document.Validate(schemas, null));
        }
    }

    void IReturnPath.Send(byte[] packet) => _answers.Add(packet);

    private static XtceReader Reader(XtceForm form) => new(XtceDocument.Write(form, XtceDocument.DefaultVerifyS));

    /// <summary>A message whose values differ from field to field, and are within their ranges.</summary>
    private static Message Sample(MessageType type) => type.With([.. type.Fields.Select(SampleValue)]);

    private static object SampleValue(Field field, int place) =>
        field.Kind switch
        {
            FieldKind.Choice => field.Labels.Count - 1,
            FieldKind.Number => place + 0.5,
            FieldKind.Time => Now.PlusSeconds(place),
            FieldKind.Text => $"µ{field.Name}",
            FieldKind.Binary => Enumerable.Range(place, field.Bytes).Select(each => (byte)each).ToArray(),
            _ when field.Name == "structure" => Reports.Summary.Id!,
            _ => Math.Min(
                (0x0102030405060708UL >> (8 * (8 - field.Bytes))) + (ulong)place,
                field.Range?.Max ?? ulong.MaxValue
            ),
        };

    private static object Shown(Field field, object value) =>
        field.Kind == FieldKind.Choice ? field.Show(value) : value;

    private static Dictionary<string, object> ArgumentsOf(Message command)
    {
        var arguments = command.Values.ToDictionary(each => each.Field.Name, each => Shown(each.Field, each.Value));
        arguments.Add("sequence_count", SequenceCount);
        arguments.Add("source_id", SourceId);
        arguments.Add("acknowledgement_flags", 0b1001);
        return arguments;
    }

    private static Telecommand PacketOf(Message command) =>
        new(Apids.Pus, SequenceCount, command.Type.Service, command.Type.Subtype, command.Encode())
        {
            SourceId = SourceId,
            AcknowledgementFlags = 0b1001,
        };

    private byte[] Signed(string command, Dictionary<string, object> arguments)
    {
        byte[] secret = Convert.FromHexString(_node.Key.ToText().Trim());
        _counter++;
        arguments.Add("link_counter", _counter);
        arguments.Add("signature", (byte[] before) => HMACSHA256.HashData(secret, before));
        return Xtce.Build(command, arguments);
    }

    private List<string> Send(Message command)
    {
        _answers.Clear();
        _node.Flight.Receive(Signed(command.Type.Name, ArgumentsOf(command)), this, Now.SinceJ2000S);
        _node.Tick(Now);
        return Verdicts(command.Type.Name, SequenceCount);
    }

    private List<string> Verdicts(string command, int sentCount)
    {
        List<string> verdicts = [];
        foreach (byte[] answer in _answers)
        {
            var (_, values) = Xtce.Read(answer);
            values.Add("sent_sequence_count", sentCount);
            verdicts.AddRange(Xtce.Verify(command, values));
        }

        return verdicts;
    }

    private sealed class FactNeedingSchemaAttribute : FactAttribute
    {
        public FactNeedingSchemaAttribute() => Skip = SchemaFile is null ? "XTCE_SCHEMA is not set" : null;
    }
}

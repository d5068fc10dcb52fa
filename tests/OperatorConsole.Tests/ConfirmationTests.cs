using Fsw.ConsoleBench;
using Fsw.OperatorConsole.Commanding;

namespace Fsw.OperatorConsole.Tests;

/// <summary>The made-up plan has slots of an hour from 06:00. Now is 10:30, and each relay has two terminals.</summary>
public class ConfirmationTests
{
    private readonly MadeUpFleet _fleet = new(new MadeUpPlan(nodes: 8, links: 40, horizonS: 36_000));
    private readonly SetClock _clock = new();
    private readonly Confirmations _confirmations;

    public ConfirmationTests() => _confirmations = new(_fleet, _clock);

    [Fact]
    public void An_outage_s_confirmation_says_what_goes_to_whom_and_how_many_links_it_covers()
    {
        var form = new CommandForm("outage", "1001", "0", "2027-03-20 12:00:00", "2027-03-20T17:00+02:00", To: "9002");

        var confirmation = _confirmations.Review(form);

        Assert.Equal("node 9002 (Almería) at 127.0.0.1:19002", confirmation.To);
        Assert.Equal(
            "announce_outage node=1001 terminal=0 start=2027-03-20T12:00:00Z end=2027-03-20T15:00:00Z",
            confirmation.Command
        );
        Assert.Contains("terminal 0 of Relay 1", confirmation.Effect);
        Assert.Contains("holds 3 links", confirmation.Effect);
        Assert.Null(confirmation.Warning);
    }

    [Fact]
    public void A_command_for_a_silent_node_comes_with_a_warning()
    {
        var confirmation = _confirmations.Review(new("safe", $"{MadeUpFleet.SilentNode}", Setting: "no"));

        Assert.Equal("Imager 3 is not answering, so the command may not arrive.", confirmation.Warning);
    }

    [Theory]
    [InlineData("outage", "1", "255", "soon", "The end is \"soon\", expected a time")]
    [InlineData("outage", "1", "255", "2027-03-20 10:00:00", "expected a time after 2027-03-20T10:30:00Z")]
    [InlineData("outage", "1", "1", "2027-03-20 12:00:00", "The terminal is \"1\", expected 0 to 0")]
    [InlineData("inhibit", "1001", "255", "", "The terminal is \"255\", expected 0 to 1")]
    [InlineData("inhibit", "1001", "-1", "", "expected 0 to 1")]
    [InlineData("safe", "77", "", "", "has no node 77")]
    [InlineData("safe", "Hilltop", "", "", "expected its number")]
    [InlineData("retire_key", "1", "", "", "expected outage, inhibit or safe")]
    public void A_wrong_field_is_refused_by_name(string kind, string node, string terminal, string end, string cause)
    {
        var form = new CommandForm(kind, node, terminal, End: end, Setting: "yes");

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => _confirmations.Review(form)).Message);
    }

    [Fact]
    public void A_confirmation_that_was_left_open_for_long_sends_nothing()
    {
        string ticket = _confirmations.Review(new("safe", "1", Setting: "yes")).Ticket;
        var before = _fleet.Snapshot().Commands;
        _clock.Seconds = 301;

        Assert.Throws<InvalidDataException>(() => _confirmations.Send(new(ticket)));
        Assert.Same(before, _fleet.Snapshot().Commands);
    }

    private sealed class SetClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}

using System.Text.Json;
using Fsw.Ground.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public class ScheduleFormatTests
{
    [Theory]
    [InlineData("ion")]
    [InlineData("hdtn")]
    public void An_agent_gets_each_link_s_time_with_data_rounded_inward(string format)
    {
        using var folder = new ScratchFolder();
        Repository.Output("fsw", "scenario", "--sources", "2", "--hours", "3", "-o", folder.Path);
        string[] schedule = ["schedule", folder.PathOf("plan.txt"), "--network", folder.PathOf("network.toml")];
        using var json = JsonDocument.Parse(Repository.Output("fsw", schedule));
        var printed = ContactPlan.Parse(Repository.Output("fsw", [.. schedule, "--to", format]), format);
        long lateS =
            printed.Epoch!.Value.UnixSeconds - ContactPlan.Read(folder.PathOf("plan.txt")).Epoch!.Value.UnixSeconds;
        var expected = json.RootElement.GetProperty("links").EnumerateArray().Select(ShowLink);
        var actual = printed.Contacts.Select(contact => ShowContact(contact, lateS));
        Assert.NotEmpty(printed.Contacts);
        Assert.Equal(expected.Order(), actual.Order());
    }

    private static string ShowLink(JsonElement link)
    {
        string nodes = $"{link.GetProperty("tx")} {link.GetProperty("rx")}";
        double startS = Math.Ceiling(link.GetProperty("dataStart").GetDouble());
        return $"{nodes} {startS} {link.GetProperty("end")} {link.GetProperty("rateMbps")}";
    }

    private static string ShowContact(Contact contact, long lateS) =>
        $"{contact.Tx} {contact.Rx} {contact.StartS + lateS} {contact.EndS + lateS} {contact.RateBitsPerS / 1e6}";
}

using Fsw.Astro;
using Fsw.BundleAgent.Contacts;

namespace Fsw.BundleAgent.Tests.Contacts;

public class ContactTableTests
{
    private static readonly Contact Inbound = new(2, 1, At(100), At(200), 1e6, 30) { ToTerminal = 1, ShiftS = 30 };
    private readonly ContactTable _table = new(1);

    public ContactTableTests() => _table.Replace([Inbound, new(3, 4, At(0), At(500), 1e6, 0)]);

    [Theory]
    [InlineData(129, false)]
    [InlineData(130, true)]
    [InlineData(229, true)]
    [InlineData(230, false)]
    public void A_locked_contact_is_open_over_its_half_open_interval_on_this_node_s_clock(int timeS, bool isOpen)
    {
        _table.SetLock(1, 2);
        Assert.Equal(isOpen ? Inbound : null, _table.OpenOn(1, At(timeS)));
    }

    [Fact]
    public void A_contact_is_open_only_while_its_own_terminal_has_lock_on_its_own_partner()
    {
        _table.SetLock(0, 2);
        _table.SetLock(1, 3);
        Assert.False(_table.IsOpen(Inbound, At(150)));
        _table.SetLock(1, 2);
        Assert.True(_table.IsOpen(Inbound, At(150)));
        _table.SetLock(1, null);
        Assert.False(_table.IsOpen(Inbound, At(150)));
    }

    [Fact]
    public void A_new_schedule_that_keeps_a_link_leaves_it_open()
    {
        _table.SetLock(1, 2);
        _table.Replace([Inbound with { End = At(900) }]);
        Assert.NotNull(_table.OpenOn(1, At(150)));
    }

    private static Instant At(int seconds) => Instant.FromUnixSeconds(seconds);
}

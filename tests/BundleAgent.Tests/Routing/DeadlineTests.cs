using System.Runtime.CompilerServices;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Store;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Routing;

public class DeadlineTests
{
    // Each bundle takes a second or more of such a contact, so the order of delivery is that of sending.
    private const double BytesPerS = 1000;
    private const int PayloadBytes = 1000;

    [Fact]
    public void What_is_due_first_goes_first_and_then_the_expedited_and_the_rest()
    {
        var network = new TestNetwork(new(), Link(1, 2, 100, 200, BytesPerS));
        SendOptions[] options =
        [
            new(),
            new() { Priority = Priority.Expedited },
            Due(900),
            Due(300),
            Due(600),
            Due(300),
        ];
        for (int number = 0; number < options.Length; number++)
        {
            network[1].Send(2, number, PayloadBytes, options[number]);
            network.RunUntil(5 * (number + 1));
        }

        network.RunUntil(200);

        Assert.Equal([3, 5, 4, 2, 1, 0], network[2].Delivered);
    }

    [Fact]
    public void A_bundle_that_is_due_sooner_takes_the_only_place_in_the_earlier_contact()
    {
        var network = new TestNetwork(new(), Link(1, 2, 100, 102, BytesPerS), Link(1, 2, 500, 600, BytesPerS));
        network[1].Send(2, 1, PayloadBytes, Due(900) with { Controls = BundleControls.MustNotFragment });
        network.RunUntil(10);
        network[1].Send(2, 2, PayloadBytes, Due(200) with { Controls = BundleControls.MustNotFragment });

        network.RunUntil(200);
        Assert.Equal([2], network[2].Delivered);
        network.RunUntil(600);
        Assert.Equal([2, 1], network[2].Delivered);
    }

    [Fact]
    public void A_relay_keeps_the_order_across_a_restart_and_delivers_what_is_late()
    {
        var network = new TestNetwork(new(), Link(1, 3, 0, 20), Link(2, 3, 30, 50), Link(3, 4, 100, 200, BytesPerS));
        network[1].Send(4, 1, PayloadBytes, Due(900));
        network[2].Send(4, 2, PayloadBytes, Due(60));
        network.RunUntil(70);
        network[3].Restart();
        network.RunUntil(200);

        Assert.Equal([2, 1], network[4].Delivered);
    }

    [Fact]
    public void A_stored_bundle_still_takes_48_bytes() => Assert.Equal(48, Unsafe.SizeOf<StoredBundle>());

    private static SendOptions Due(int timeS) => new() { Due = At(timeS) };
}

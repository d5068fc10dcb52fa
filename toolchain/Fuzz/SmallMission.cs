using Fsw.Astro;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using static Fsw.Fuzz.SmallFleet;

namespace Fsw.Fuzz;

/// <summary>The small fleet under the traffic model, with one of each thing that the model adds.</summary>
internal static class SmallMission
{
    private const int CloudFromS = HorizonS / 2;

    public static Plan Plan { get; } = WithTraffic(PackedPlan.Unpack(Packed).Plan);

    private static Plan WithTraffic(Plan fleet)
    {
        Window[] betweenRelaysAndUp =
        [
            new(Relay, OtherRelay, StartS: 0, HorizonS, RangeS: 0, Vector3D.UnitX),
            new(OtherRelay, Relay, StartS: 0, HorizonS, RangeS: 0, Vector3D.UnitX),
            new(Station, Relay, StartS: 0, HorizonS, RangeS: 0, Vector3D.UnitX) { RateMbps = 10 },
            new(Relay, Source, StartS: 0, HorizonS, RangeS: 200, Vector3D.UnitX) { RateMbps = 2 },
        ];
        var plan = fleet with
        {
            Model = PlanModel.Traffic,
            WaitPricePerH = 0.05,
            MinLinkS = 60,
            Nodes = [.. fleet.Nodes.Select(WithTraffic)],
            Windows = Window.Arrange(fleet.Windows.SelectMany(WithCloud).Concat(betweenRelaysAndUp)),
            Bursts =
            [
                Burst.At(Source, atS: 500, dueS: 2500, gbit: 5),
                new(Gbit: 3, [new(OtherSource, AtS: 0, Gbit: 1), new(Relay, AtS: 150, Gbit: 2)], DueS: -10),
                Burst.At(Station, atS: 100, dueS: 4000, gbit: 0.5) with
                {
                    To = Source,
                },
            ],
        };
        return PlanFormat.ForFormat(plan, PlanFormat.Newest);
    }

    private static Node WithTraffic(Node node) =>
        node.Id switch
        {
            Source => node with
            {
                Production =
                [
                    new(StartS: 0, RateMbps: 5),
                    new(StartS: 1000, RateMbps: 80),
                    new(StartS: 2000, RateMbps: 0),
                ],
                BufferTbit = 0.05,
                Laser = new(OnS: 900, InS: 2000),
            },
            Relay => node with { Production = [new(StartS: 0, RateMbps: 1)], BufferTbit = 0.1, HeldTbit = 0.01 },
            _ => node,
        };

    private static Window[] WithCloud(Window window) =>
        [window with { EndS = CloudFromS }, window with { StartS = CloudFromS, RateMbps = 40, Confidence = 0.5 }];
}

using Fsw.Astro;
using Fsw.Ground.Fleets.Watching;
using Fsw.Scheduler.Plans;

namespace Fsw.OperatorConsole.Views;

/// <summary>A part of a link that is as planned, or that a repair has added or cut, on the sender's clock.</summary>
internal sealed record LinkPiece(string Kind, FleetLink Whole, Instant Start, Instant End)
{
    public const string Planned = "planned";
    public const string Added = "added";
    public const string Cut = "cut";

    public Link Link => Whole.Link;

    public static List<LinkPiece> AllOf(FleetPlan plan)
    {
        var repairs = plan.Repairs.OrderBy(repair => repair.Start).ToLookup(repair => (repair.Span.Tx, repair.Span.Rx));
        List<LinkPiece> pieces =
        [
            .. plan.EarlierLinks.Select(link => new LinkPiece(Planned, link, link.Start, link.End)),
        ];
        foreach (var link in plan.Links)
        {
            var from = link.Start;
            foreach (var added in Repaired(link, isAdded: true))
            {
                pieces.Add(new(Planned, link, from, added.Start));
                pieces.Add(added);
                from = added.End;
            }

            pieces.Add(new(Planned, link, from, link.End));
        }

        pieces.AddRange(plan.PlannedLinks.SelectMany(link => Repaired(link, isAdded: false)));
        return pieces.FindAll(piece => piece.Start < piece.End);

        IEnumerable<LinkPiece> Repaired(FleetLink link, bool isAdded) =>
            from repair in repairs[(link.Link.Tx, link.Link.Rx)]
            where repair.IsAdded == isAdded && repair.Start < link.End && link.Start < repair.End
            let start = Instant.Later(link.Start, repair.Start)
            select new LinkPiece(isAdded ? Added : Cut, link, start, Instant.Earlier(link.End, repair.End));
    }
}

using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;
using Fsw.Scheduler.Plans;

namespace Fsw.OperatorConsole.Views;

/// <summary>The timeline's rows, with the links that are planned on each, and what repairs have done to them.</summary>
internal sealed record LinksView(PlanSpan? Plan, LinksRow[] Rows)
{
    public static LinksView Of(Fleet fleet, FleetSnapshot snapshot)
    {
        var pieces = snapshot.Plan is { } plan ? LinkPiece.AllOf(plan) : [];
        var ends = pieces.SelectMany(piece => new[] { (piece.Link.Tx, piece), (piece.Link.Rx, piece) });
        var byTerminal = ends.ToLookup(end => end.Item1, end => end.piece);
        var rows =
            from member in Roster.Of(fleet, snapshot)
            from index in Enumerable.Range(0, member.Terminals)
            select RowOf(member, new TerminalId(member.Id, index));
        return new(PlanSpan.Of(snapshot.Plan), [.. rows]);

        LinksRow RowOf(Member member, TerminalId terminal)
        {
            var bars = byTerminal[terminal].Select(piece => LinkBar.Of(piece, terminal, fleet));
            var byIsCut = bars.OrderBy(bar => bar.Start).ToLookup(bar => bar.Kind == LinkPiece.Cut);
            return new(
                $"{member.Id}",
                member.Name,
                member.Role,
                terminal.Index,
                [.. byIsCut[false]],
                [.. byIsCut[true]]
            );
        }
    }
}

internal sealed record LinksRow(string Id, string Name, string Role, int Terminal, LinkBar[] Links, LinkBar[] Cuts);

/// <summary>A piece of a link as one of its terminals has it, on that one's clock.</summary>
internal sealed record LinkBar(
    string Kind,
    double Start,
    double DataStart,
    double End,
    bool Sends,
    string Partner,
    int PartnerTerminal,
    double RateMbps
)
{
    public static LinkBar Of(LinkPiece piece, TerminalId terminal, Fleet fleet)
    {
        bool sends = piece.Link.Tx == terminal;
        int shiftS = sends ? 0 : piece.Whole.ShiftS;
        double start = piece.Start.ForPage();
        double end = piece.End.ForPage();
        double dataStart = Math.Clamp(piece.Whole.DataStart.ForPage(), start, end);
        var partner = sends ? piece.Link.Rx : piece.Link.Tx;
        return new(
            piece.Kind,
            start + shiftS,
            dataStart + shiftS,
            end + shiftS,
            sends,
            fleet.Names.NameOrNumber(partner.Node),
            partner.Index,
            piece.Whole.RateMbps
        );
    }
}

using System.CommandLine;
using Fsw.Ttc.Cfdp;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>The options of the commands that move a file.</summary>
internal sealed class EntityOptions
{
    private readonly Option<ulong> _ground = Entity(
        "--ground-entity",
        "ground_entity",
        CfdpSettings.Default.GroundEntity
    );
    private readonly Option<ulong> _board = Entity("--board-entity", "board_entity", CfdpSettings.Default.BoardEntity);

    public IEnumerable<Symbol> All => [_ground, _board];

    public CfdpSettings Read(ParseResult given)
    {
        ulong ground = given.GetValue(_ground);
        ulong board = given.GetValue(_board);
        if (ground == board)
            throw new UsageException($"--ground-entity and --board-entity are both {board}, expected two ids");
        return new CfdpSettings { GroundEntity = ground, BoardEntity = board };
    }

    private static Option<ulong> Entity(string name, string key, ulong byDefault) =>
        CommandLine.Number<ulong>(
            name,
            $"The CFDP entity id that is the daemon's cfdp.{key}",
            least: 0,
            most: long.MaxValue,
            byDefault
        );
}

using System.Globalization;

namespace Fsw.Testbed.Devices;

/// <summary>
/// As much of a two-axis PI controller as the driver uses. It follows the protocol's description, and no real device
/// was compared with it.
/// </summary>
public sealed class GcsSimulator(string unit = "µrad", double travel = 10_000)
{
    // The codes that ERR? answers with.
    private const int NoError = 0;
    private const int SyntaxError = 1;
    private const int UnknownCommand = 2;
    private const int ServoOff = 5;
    private const int OutOfRange = 7;

    private int _error;

    /// <summary>From 0 to the travel, in the controller's unit.</summary>
    public double[] Positions { get; } = new double[2];

    public bool IsServoOn { get; set; }

    /// <summary>The answer to one command, which for a setter is empty.</summary>
    public string Answer(string line)
    {
        switch (line.Split(' '))
        {
            case ["ERR?"]:
                int error = Interlocked.Exchange(ref _error, NoError);
                return $"{error}\n";
            case ["PUN?", ..]:
                return ForBothAxes(unit, unit);
            case ["TMN?", ..]:
                return ForBothAxes(0, 0);
            case ["TMX?", ..]:
                return ForBothAxes(travel, travel);
            case ["POS?", ..]:
                return ForBothAxes(Positions[0], Positions[1]);
            case ["SVO", "1", var first, "2", var second]:
                IsServoOn = first == "1" && second == "1";
                break;
            case ["MOV", "1", var first, "2", var second]:
                Move([ParseTarget(first), ParseTarget(second)]);
                break;
            default:
                _error = UnknownCommand;
                break;
        }

        return "";
    }

    private static string ForBothAxes(object first, object second) =>
        string.Create(CultureInfo.InvariantCulture, $"1={first} \n2={second}\n");

    /// <summary>NaN if it is not a number.</summary>
    private static double ParseTarget(string word) =>
        double.TryParse(word, CultureInfo.InvariantCulture, out double target) ? target : double.NaN;

    private void Move(double[] targets)
    {
        if (targets.Any(double.IsNaN))
            _error = SyntaxError;
        else if (!IsServoOn)
            _error = ServoOff;
        else if (targets.Any(target => target < 0 || target > travel))
            _error = OutOfRange;
        else
            targets.CopyTo(Positions, 0);
    }
}

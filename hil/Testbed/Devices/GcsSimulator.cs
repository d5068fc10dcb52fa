using System.Globalization;

namespace Fsw.Testbed.Devices;

/// <summary>As much of a two-axis PI controller as the driver uses. It follows the protocol's description, and no real device was compared with it.</summary>
public sealed class GcsSimulator(string unit = "µrad", double travel = 10_000)
{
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
        string ByAxis(Func<int, object> value) =>
            string.Create(CultureInfo.InvariantCulture, $"1={value(0)} \n2={value(1)}\n");
        switch (line.Split(' '))
        {
            case ["ERR?"]:
                return $"{Interlocked.Exchange(ref _error, 0)}\n";
            case ["PUN?", ..]:
                return ByAxis(_ => unit);
            case ["TMN?", ..]:
                return ByAxis(_ => 0);
            case ["TMX?", ..]:
                return ByAxis(_ => travel);
            case ["POS?", ..]:
                return ByAxis(axis => Positions[axis]);
            case ["SVO", "1", var first, "2", var second]:
                IsServoOn = (first, second) == ("1", "1");
                break;
            case ["MOV", "1", var first, "2", var second]:
                Move([first, second]);
                break;
            default:
                _error = UnknownCommand;
                break;
        }

        return "";
    }

    private void Move(string[] words)
    {
        double[] targets =
        [
            .. words.Select(word =>
                double.TryParse(word, CultureInfo.InvariantCulture, out double target) ? target : double.NaN
            ),
        ];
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

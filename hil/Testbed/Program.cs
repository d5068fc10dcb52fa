using System.CommandLine;
using Fsw.Testbed.Bundles;
using Fsw.Testbed.Constellations;
using Fsw.Testbed.Demo;
using Fsw.Testbed.Endurance;
using Fsw.Testbed.Pointing;
using Fsw.UserInput;

var root = new RootCommand("The testbed: simulated terminals, partners and links for the flight code.");
foreach (
    var command in (Command[])
        [
            new DemoCommand().Create(),
            .. PointingScenarios.All(),
            new ConstellationCommand().Create(),
            new ProcessesCommand().Create(),
            new AgreementCommand().Create(),
            .. EnduranceScenarios.All(),
            .. BundleScenarios.All(),
        ]
)
{
    root.Add(command);
}

return CommandLine.Run("testbed", root, args);

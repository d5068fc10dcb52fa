using System.CommandLine;
using Fsw.Testbed.Demo;
using Fsw.UserInput;

var root = new RootCommand("The testbed: simulated terminals, partners and links for the flight code.")
{
    DemoCommand.Create(),
};
return CommandLine.Run("testbed", root, args);

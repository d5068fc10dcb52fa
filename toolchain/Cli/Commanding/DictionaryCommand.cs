using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal static class DictionaryCommand
{
    public static Command Create()
    {
        var asXtce = new Option<bool>("--xtce") { Description = "Print XTCE 1.2, not Markdown" };
        return CommandLine
            .Command("dictionary", "Print every command, report and event.", "fsw dictionary --xtce > fsw.xml", asXtce)
            .Doing(given => Console.Write(given.GetValue(asXtce) ? XtceDocument.Write() : DictionaryPage.Markdown()));
    }
}

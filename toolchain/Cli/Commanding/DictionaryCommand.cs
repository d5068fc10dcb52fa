using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class DictionaryCommand
{
    private readonly Option<bool> _asXtce = new("--xtce") { Description = "Print XTCE 1.2, not Markdown" };

    public static Command Create()
    {
        var dictionary = new DictionaryCommand();
        var command = CommandLine.Command(
            "dictionary",
            "Print every command, report and event.",
            "fsw dictionary --xtce > fsw.xml",
            dictionary._asXtce
        );
        return command.Doing(dictionary.Run);
    }

    private void Run(ParseResult given)
    {
        string text = given.GetValue(_asXtce) ? XtceDocument.Write() : DictionaryPage.Markdown();
        Console.Write(text);
    }
}

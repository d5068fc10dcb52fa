using System.CommandLine;
using Fsw.Ground.Commanding;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

internal sealed class DictionaryCommand
{
    // Twice the round trip at the longest light time.
    private const int MaxVerifyS = 172_800;

    private readonly Option<bool> _asXtce = new("--xtce") { Description = "Print XTCE 1.2, not Markdown" };
    private readonly Option<XtceForm?> _form = CommandLine.Choice<XtceForm>(
        "--form",
        "The XTCE's commands: hmac for the packet link, which is the default, sdls for frames, "
            + "or yamcs for frames from Yamcs"
    );
    private readonly Option<int?> _verifyS = CommandLine.Number(
        "--verify-s",
        $"How long the XTCE's verifiers wait for a command's reports, by default {XtceDocument.DefaultVerifyS}",
        least: 1,
        most: MaxVerifyS
    );

    public static Command Create()
    {
        var dictionary = new DictionaryCommand();
        var command = CommandLine.Command(
            "dictionary",
            "Print every command, report and event.",
            "fsw dictionary --xtce > fsw.xml",
            dictionary._asXtce,
            dictionary._form,
            dictionary._verifyS
        );
        return command.Doing(dictionary.Run);
    }

    private void Run(ParseResult given)
    {
        var form = given.GetValue(_form);
        int? verifyS = given.GetValue(_verifyS);
        if (given.GetValue(_asXtce))
            Console.Write(XtceDocument.Write(form ?? XtceForm.Hmac, verifyS ?? XtceDocument.DefaultVerifyS));
        else if (form is null && verifyS is null)
            Console.Write(DictionaryPage.Markdown());
        else
            throw new UsageException("--form and --verify-s need --xtce");
    }
}

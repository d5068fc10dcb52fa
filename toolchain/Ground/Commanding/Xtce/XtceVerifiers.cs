using System.Xml.Linq;
using Fsw.Ttc.Dictionary;
using static Fsw.Ground.Commanding.Xtce.XtceMarkup;

namespace Fsw.Ground.Commanding.Xtce;

/// <summary>
/// How a ground system learns a command's fate from the reports of service 1. A report counts only if it names the
/// command's sequence count, or the answer to one command would verify another.
/// </summary>
internal sealed class XtceVerifiers(XtceForm form, int verifyS)
{
    // A verifier in XTCE 1.2 can see parameters, but not its command's arguments.
    private const string SentCount = "sent_sequence_count";
    private const string YamcsSentCount = "/yamcs/cmdHist/ccsds-seqcount";

    /// <summary>The parameters that the ground system sets, and that no packet holds.</summary>
    public IEnumerable<XtceItem> GroundParameters
    {
        get
        {
            if (form == XtceForm.Yamcs)
                yield break;
            yield return new(SentCount, XtceTypes.Parameter.Whole(SentCount, HeaderBits.SequenceCount))
            {
                Description = "The ground system sets it to the sequence count of the command that it is verifying.",
            };
        }
    }

    public XElement Set() =>
        Element(
            "VerifierSet",
            Verifier("AcceptedVerifier", Reports.Accepted),
            Verifier("CompleteVerifier", Reports.Completed),
            Verifier("FailedVerifier", Reports.Rejected, Reports.Failed)
        );

    private static XElement Reference(string parameter) =>
        Element("ParameterInstanceRef", Attribute("parameterRef", parameter));

    private static XElement Equal(string parameter, XElement operand) =>
        Element("Condition", Reference(parameter), Element("ComparisonOperator", "=="), operand);

    private XElement Verifier(string kind, params MessageType[] reports)
    {
        XElement[] subtypes = [.. reports.Select(report => Equal("subtype", Element("Value", report.Subtype)))];
        var conditions = Element(
            "ANDedConditions",
            Equal("service", Element("Value", Reports.Accepted.Service)),
            Equal(XtceHeader.RequestCount.Name, Reference(form == XtceForm.Yamcs ? YamcsSentCount : SentCount)),
            subtypes is [var only] ? only : Element("ORedConditions", subtypes.AsEnumerable())
        );
        var window = Element(
            "CheckWindow",
            Attribute("timeToStopChecking", $"PT{verifyS}S"),
            Attribute("timeWindowIsRelativeTo", "commandRelease")
        );
        return Element(kind, Element("BooleanExpression", conditions), window);
    }
}

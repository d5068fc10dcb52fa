using Fsw.BundleAgent.Bundles;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>Sends bundle status reports (RFC 9171 section 6.2).</summary>
internal sealed class StatusReporter(BundleProcessor processor, bool isEnabled)
{
    public void ReportIfAsked(Bundle subject, BundleStatus status, StatusReason reason)
    {
        if (ProcessingRules.AsksForReport(subject, status))
            Report(subject, status, reason);
    }

    public void Report(Bundle subject, BundleStatus status, StatusReason reason)
    {
        if (!isEnabled || !ProcessingRules.MayBeReported(subject))
            return;
        var report = StatusReport.About(subject, status, reason, processor.NowMs);
        var options = new SendOptions
        {
            SourceService = 0,
            Controls = BundleControls.IsAdministrative,
            Priority = subject.Priority,
        };
        processor.Create(subject.Primary.ReportTo, report.Encode(), options);
    }
}

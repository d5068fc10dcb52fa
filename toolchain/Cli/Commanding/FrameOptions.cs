using System.CommandLine;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.UserInput;

namespace Fsw.Cli.Commanding;

/// <summary>The options that choose the frame link, and match the daemon's [frames] table.</summary>
internal sealed class FrameOptions
{
    private readonly Option<int?> _spi = Spi("--spi", "Use the frame link, on which --key has this index");
    private readonly Option<SecurityService?> _service = CommandLine.Choice<SecurityService>(
        "--service",
        "That key's service [default: gcm]"
    );
    private readonly Option<int?> _spacecraftId = CommandLine.Number(
        "--spacecraft-id",
        "The frame link's spacecraft id [default: 1]",
        least: 0,
        FrameSettings.MaxSpacecraftId
    );
    private readonly Option<int?> _tcChannel = CommandLine.Number(
        "--tc-channel",
        "The virtual channel of TC frames [default: 0]",
        least: 0,
        FrameSettings.MaxTcChannel
    );
    private readonly Option<bool> _segmentHeader = new("--segment-header")
    {
        Description = "Give TC frames a segment header",
    };

    public IEnumerable<Option> All => [_spi, _service, _spacecraftId, _tcChannel, _segmentHeader];

    public static Option<int?> Spi(string name, string description) =>
        CommandLine.Number(name, description, SecurityAssociation.MinSpi, SecurityAssociation.MaxSpi);

    /// <summary>Null for the signed link.</summary>
    public SecurityAssociation? Association(ParseResult given, LinkKey key)
    {
        if (given.GetValue(_spi) is { } spi)
            return SecurityAssociation.Of(spi, given.GetValue(_service) ?? SecurityService.Gcm, key);
        if (All.FirstOrDefault(option => given.GetResult(option) is { Implicit: false }) is { } stray)
            throw new UsageException($"{stray.Name} is for the frame link, and needs --spi");
        return null;
    }

    public FrameSettings Settings(ParseResult given)
    {
        var usual = new FrameSettings();
        return new FrameSettings
        {
            SpacecraftId = given.GetValue(_spacecraftId) ?? usual.SpacecraftId,
            TcChannel = given.GetValue(_tcChannel) ?? usual.TcChannel,
            HasSegmentHeader = given.GetValue(_segmentHeader),
        };
    }
}

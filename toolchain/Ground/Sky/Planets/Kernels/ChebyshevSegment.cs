using System.Collections.Concurrent;
using Fsw.Astro;

namespace Fsw.Ground.Sky.Planets.Kernels;

/// <summary>
/// A segment of SPK type 2 or 3: records of equal length in time, and then a directory. A record has its middle, its
/// radius, and Chebyshev's series for x, y and z. Type 3 adds three for the velocity, but the derivative is used.
/// </summary>
internal sealed class ChebyshevSegment
{
    private const int PositionsType = 2;
    private const int StatesType = 3;
    private const int J2000Frame = 1;
    private const int DirectoryWords = 4;
    private const int RecordHeadWords = 2;
    private const int Axes = 3;
    private const int MaxTerms = 256;

    // Far beyond the planets, so only damage gives more.
    private const double MaxTermKm = 1e12;

    // How far a record's own times may be from the directory's, as a share of its length.
    private const double TimeSlack = 1e-6;

    private readonly DafFile _file;
    private readonly double _firstRecordStartS;
    private readonly double _recordS;
    private readonly int _recordWords;
    private readonly int _recordCount;
    private readonly int _termCount;
    private readonly ConcurrentDictionary<int, ChebyshevPiece> _read = new();

    public ChebyshevSegment(DafFile file, SegmentSummary summary)
    {
        _file = file;
        Summary = summary;
        if (summary.Type is not (PositionsType or StatesType))
            throw Refusal($"is of SPK type {summary.Type}, expected {PositionsType} or {StatesType}");
        if (summary.Frame != J2000Frame)
            throw Refusal($"is in frame {summary.Frame}, expected {J2000Frame} (J2000)");
        if (summary.LastWord > file.WordCount)
            throw Refusal("runs past the end of the file, which is cut short");
        long dataWords = (long)summary.LastWord - summary.FirstWord + 1 - DirectoryWords;
        if (summary.FirstWord < 1 || dataWords < 1)
            throw Refusal("has a damaged address");

        double[] directory = file.ReadWords(summary.LastWord - DirectoryWords + 1, DirectoryWords);
        _firstRecordStartS = directory[0];
        _recordS = directory[1];
        _recordWords = (int)directory[2];
        _recordCount = (int)directory[3];
        int seriesCount = summary.Type == StatesType ? 2 * Axes : Axes;
        _termCount = (_recordWords - RecordHeadWords) / seriesCount;
        bool fillsItsWords =
            _termCount is >= 1 and <= MaxTerms
            && _recordWords == RecordHeadWords + (_termCount * seriesCount)
            && (long)_recordWords * _recordCount == dataWords;
        if (!fillsItsWords || !FillsItsTime())
            throw Refusal("has a damaged directory");
    }

    public SegmentSummary Summary { get; }

    /// <summary>From its centre, at a time that it covers.</summary>
    public StateVector At(double timeS)
    {
        int index = (int)Math.Clamp((timeS - _firstRecordStartS) / _recordS, 0, _recordCount - 1);
        return _read.GetOrAdd(index, static (index, segment) => segment.ReadRecord(index), this).At(timeS);
    }

    private bool FillsItsTime()
    {
        double slackS = TimeSlack * _recordS;
        double lastRecordEndS = _firstRecordStartS + (_recordCount * _recordS);
        return _recordS > 0
            && double.IsFinite(lastRecordEndS)
            && Summary.StartS >= _firstRecordStartS - slackS
            && Summary.StartS <= Summary.EndS
            && Summary.EndS <= lastRecordEndS + slackS;
    }

    private ChebyshevPiece ReadRecord(int index)
    {
        double[] words = _file.ReadWords(Summary.FirstWord + ((long)index * _recordWords), _recordWords);
        double middleS = words[0];
        double radiusS = words[1];
        double expectedMiddleS = _firstRecordStartS + ((index + 0.5) * _recordS);
        double strayS = Math.Abs(middleS - expectedMiddleS) + Math.Abs(radiusS - (_recordS / 2));
        bool isSound = strayS <= TimeSlack * _recordS;

        var termsKm = new Vector3D[_termCount];
        for (int term = 0; term < _termCount; term++)
        {
            int x = RecordHeadWords + term;
            termsKm[term] = new(words[x], words[x + _termCount], words[x + (2 * _termCount)]);
            isSound &= termsKm[term].Length <= MaxTermKm;
        }

        if (!isSound)
            throw Refusal($"is damaged in record {index + 1}");
        return new(middleS, radiusS, termsKm);
    }

    private InvalidDataException Refusal(string fault) => new($"the segment for body {Summary.Target} {fault}");
}

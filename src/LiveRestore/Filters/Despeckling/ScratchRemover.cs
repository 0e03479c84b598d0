using System.Runtime.CompilerServices;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>
/// Removes the thin, nearly vertical lines that run along film. In each band of rows a column gets the share of its samples that are a
/// ridge, and dynamic programming links the bands. A pole in the scene moves with the scene, so a line that does is removed only if it
/// runs the whole height.
/// </summary>
internal sealed class ScratchRemover<P> where P : struct, IWords<P>
{
    private const int Band = 16;

    // A ridge of this height or more adds one to its band, and as deep a valley takes one away.
    private const short FullRidge = 4 * WordPlanes.Level;

    // A line's score is the sum of its bands' shares of ridge, less a cost for each band and for each step sideways.
    private const float BandCost = 0.35f, Sidestep = 0.25f;

    // As shares of the height: the shortest scratch, and one that is taken for a scratch even if it moves with the scene.
    private const float Shortest = 0.4f, WholeHeight = 0.9f;

    // The least share of ridge along a scratch, and the most of its contrast that a warped neighbour may show in the same place.
    private const float LeastMeanShare = 0.55f, MostInNeighbour = 0.6f;

    // A line this faint, in levels, lets the picture through and is subtracted; one this strong hides it and is interpolated over.
    private const float Translucent = 12, Opaque = 40;

    private readonly WorkerPool _workers;
    private readonly MarginPlane<short> _shares;
    private readonly float[] _scores;
    private readonly bool[] _taken;
    private readonly List<(int Band, int X)> _line = [];
    private readonly List<(float Cost, int At)> _ends = [];
    private readonly int _width, _bands, _reach;

    public ScratchRemover(FrameFormat format, WorkerPool workers)
    {
        _workers = workers;
        (_width, _bands) = (format.Width, Aligned.DivideUp(format.Height, Band));
        _reach = Math.Clamp(2 + (format.Width / 480), 3, 10);
        _shares = new(_width, _bands, marginRows: 0);
        _scores = new float[_width * _bands];
        _taken = new bool[_width * _bands];
    }

    /// <summary>Finds the scratches in one plane, and removes them from every plane of a frame.</summary>
    public void Remove(AlignedPlane plane, Frame frame)
    {
        if (_bands < 4 || _width < 8 * _reach)
            return;
        _workers.For(_bands, (band, _) => MeasureBand(plane.Current, band));
        Array.Clear(_taken);
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            Link(sign);
            foreach ((_, int end) in _ends)
            {
                if (TraceBack(end) && IsScratch(plane, sign))
                    Erase(frame, sign);
            }
        }
    }

    private static void Erase(Plane plane, int centre, int reach, int top, int bottom)
    {
        (int left, int right) = (Math.Max(0, centre - reach), Math.Min(plane.Width - 1, centre + reach));
        for (int x = left + 1; x < right; x++)
        {
            float Excess(int y) => plane[x, y] - float.Lerp(plane[left, y], plane[right, y], (float)(x - left) / (right - left));

            float mean = 0;
            for (int y = top; y < bottom; y++)
                mean += Excess(y) / (bottom - top);
            float opacity = Math.Clamp(((Math.Abs(mean) / plane.LevelSize) - Translucent) / (Opaque - Translucent), 0, 1);
            for (int y = top; y < bottom; y++)
                plane[x, y] = Math.Clamp((int)MathF.Round(plane[x, y] - float.Lerp(mean, Excess(y), opacity)), 0, plane.MaxValue);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MeasureBand(MarginPlane<short> plane, int band)
    {
        Words<P> samples = plane.Samples, shares = _shares.Row(band);
        P full = P.All(FullRidge);
        for (nint x = 0, stride = plane.Stride; x < _width; x += P.Count)
        {
            P sum = P.Zero;
            for (nint at = plane.IndexOf(0, band * Band) + x, end = at + (Band * stride); at < end; at += stride)
            {
                P here = samples[at], left = samples[at - _reach], right = samples[at + _reach];
                sum += P.Min(P.Min(P.Above(here, left), P.Above(here, right)), full);
                sum -= P.Min(P.Min(P.Above(left, here), P.Above(right, here)), full);
            }

            shares[x] = sum;
        }
    }

    private float Share(int band, int x, int sign) => sign * _shares[x, band] / (float)(Band * FullRidge);

    // The best score of a line that ends at each place. Those that are long enough are listed, the best first.
    [MethodImpl(Kernel.Hot)]
    private void Link(int sign)
    {
        _ends.Clear();
        float least = Shortest * _bands * (LeastMeanShare - BandCost), toShare = sign / (float)(Band * FullRidge);
        for (int band = 0; band < _bands; band++)
        {
            ReadOnlySpan<short> shares = _shares.Row(band);
            for (int x = _reach, at = (band * _width) + x; x < _width - _reach; x++, at++)
            {
                float above = band == 0 ? 0 : float.MaxNative(
                    _scores[at - _width], float.MaxNative(_scores[at - _width - 1], _scores[at - _width + 1]) - Sidestep);
                float gain = (shares[x] * toShare) - BandCost;
                _scores[at] = float.MaxNative(0, above + gain);
                if (_scores[at] >= least && gain > 0)
                    _ends.Add((-_scores[at], at));
            }
        }

        _ends.Sort();
    }

    // Follows a line up from its end, until it fades or meets one already traced. False if it is then too short.
    private bool TraceBack(int at)
    {
        _line.Clear();
        while (at >= 0 && _scores[at] > 0 && !_taken[at])
        {
            _line.Add(Math.DivRem(at, _width));
            at -= _width;
            if (at >= 0 && Math.Max(_scores[at - 1], _scores[at + 1]) - Sidestep > _scores[at])
                at += _scores[at - 1] > _scores[at + 1] ? -1 : 1;
        }

        foreach ((int band, int x) in _line)
            _taken.AsSpan((band * _width) + x - _reach + 1, (2 * _reach) - 1).Fill(true);
        return _line.Count >= Shortest * _bands;
    }

    private bool IsScratch(AlignedPlane plane, int sign)
    {
        if (_line.Average(place => Share(place.Band, place.X, sign)) < LeastMeanShare)
            return false;
        return _line.Count >= WholeHeight * _bands || (plane.Neighbours.Length > 0
            && Math.Max(Ridge(plane.Before), Ridge(plane.After)) < MostInNeighbour * Ridge(plane.Current));

        float Ridge(MarginPlane<short> samples) => sign * _line.Sum(place => Enumerable.Range(place.Band * Band, Band)
            .Sum(y => (2f * samples[place.X, y]) - samples[place.X - _reach, y] - samples[place.X + _reach, y]));
    }

    private void Erase(Frame frame, int sign)
    {
        FrameFormat format = frame.Format;
        foreach ((int band, int x) in _line)
        {
            int centre = Centre(frame[format.MainPlane()], band, x, sign);
            for (int i = 0; i < format.ColorPlaneCount; i++)
            {
                (int across, int down) = format.IsChroma(i) ? (format.ChromaShiftX, format.ChromaShiftY) : (0, 0);
                int bottom = Math.Min(frame[i].Height, (band + 1) * Band >> down);
                Erase(frame[i], centre >> across, Math.Max(2, _reach >> across), band * Band >> down, bottom);
            }
        }
    }

    // The column where the scratch is strongest. Shares saturate, so the traced line may lie beside it.
    private int Centre(Plane plane, int band, int x, int sign)
    {
        int top = band * Band;
        return Enumerable.Range(x - (_reach / 2), (_reach / 2 * 2) + 1).MaxBy(column =>
            sign * Enumerable.Range(top, Math.Min(Band, plane.Height - top))
                .Sum(y => plane[column - 1, y] + (2 * plane[column, y]) + plane[column + 1, y]));
    }
}

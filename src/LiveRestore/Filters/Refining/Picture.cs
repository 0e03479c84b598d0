using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters.Refining;

/// <summary>An estimate of one result, as <see cref="WordPlanes"/>.</summary>
internal sealed class Picture(FrameFormat format)
{
    private MarginPlane<short>[]? _pyramid;
    private bool _isPyramidCurrent;

    public MarginPlane<short>[] Planes { get; } =
        [.. Enumerable.Range(0, format.PlaneCount).Select(plane =>
            new MarginPlane<short>(format.PlaneWidth(plane), format.PlaneHeight(plane)))];

    /// <summary>For a field, the parity of its own rows.</summary>
    public int Parity { get; private set; }

    /// <summary>A row beyond a plane's ends, mirrored about the last row itself, which keeps its parity.</summary>
    public static int Reflect(int row, int height)
    {
        if ((uint)row < (uint)height)
            return row;
        int period = Math.Max(1, (2 * height) - 2), within = Math.Abs(row) % period;
        return Math.Min(within, period - within);
    }

    /// <summary>Readies it to be filled again.</summary>
    public void Reuse(int parity) => (Parity, _isPyramidCurrent) = (parity, false);

    /// <summary>The main plane at falling sizes, made when first asked for.</summary>
    public MarginPlane<short>[] Pyramid<W>() where W : struct, IWords<W>
    {
        _pyramid ??= WordPlanes.Pyramid(Planes[format.MainPlane()]);
        if (!_isPyramidCurrent)
            WordPlanes.Descend<W>(_pyramid, 1);
        _isPyramidCurrent = true;
        return _pyramid;
    }
}

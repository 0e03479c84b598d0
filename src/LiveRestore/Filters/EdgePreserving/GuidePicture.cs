using System.Runtime.CompilerServices;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters;

/// <summary>A picture's brightness, averaged down to the size of one plane. As a filter, it takes that picture from each frame.</summary>
internal sealed class GuidePicture<V> : FrameFilter where V : struct, ILanes<V>
{
    private const int StripHeight = 32;

    private static readonly float[] RgbShares = [0.299f, 0.587f, 0.114f], LumaShare = [1];

    private readonly WorkerPool _workers;
    private readonly RowBuffer<float>[] _scratch;
    private readonly int _columnsToOne, _rowsToOne;

    /// <summary>With an <paramref name="image"/>, the guide is that for good.</summary>
    public GuidePicture(FilterContext context, int plane, Frame? image)
    {
        FrameFormat format = context.Format;
        (_workers, Levels) = (context.Workers, new Raster<float>(format.PlaneWidth(plane), format.PlaneHeight(plane)));
        (_columnsToOne, _rowsToOne) = format.IsChroma(plane) ? (1 << format.ChromaShiftX, 1 << format.ChromaShiftY) : (1, 1);
        _scratch = _workers.PerWorker(() => new RowBuffer<float>(format.Width, 2));
        if (image is null)
            return;

        // Both fields of interlaced video are guided by the mean of the two.
        _rowsToOne *= image.Format.Height > format.Height ? 2 : 1;
        Take(image);
    }

    public Raster<float> Levels { get; }

    public override void Process(Frame source, Frame destination, int level) => Take(source);

    private void Take(Frame picture) => _workers.ForStrips(Levels.Height, StripHeight, (top, bottom, worker) =>
    {
        for (int y = top; y < bottom; y++)
            TakeRow(picture, y, _scratch[worker][0], _scratch[worker][1]);
    });

    [MethodImpl(Kernel.Hot)]
    private void TakeRow(Frame picture, int y, Span<float> samples, Span<float> sums)
    {
        float[] shares = picture.Format.Model == ColorModel.Rgb ? RgbShares : LumaShare;
        (int width, int height, int step) = (picture.Format.Width, picture.Format.Height, _columnsToOne);
        sums.Clear();
        for (int plane = 0; plane < shares.Length; plane++)
        {
            for (int row = y * _rowsToOne; row < (y + 1) * _rowsToOne; row++)
            {
                picture[plane].ReadRow<V>(Math.Min(row, height - 1), samples);
                V share = V.All(shares[plane] / (step * _rowsToOne));
                for (nint x = 0; x < width; x += V.Count)
                    V.MultiplyAdd(V.Load<float>(samples, x), share, V.Load<float>(sums, x)).Store(sums, x);
            }
        }

        sums.Slice(width, step).Fill(sums[width - 1]);
        for (int merged = 1; merged < step; merged *= 2)
        {
            for (nint x = 0; x < Levels.Width * step / (2 * merged); x += V.Count)
            {
                V.Unzip(V.Load<float>(sums, 2 * x), V.Load<float>(sums, (2 * x) + V.Count), out V evens, out V odds);
                (evens + odds).Store(sums, x);
            }
        }

        Levels.Write<V>(0, y, sums, Levels.Width);
    }
}

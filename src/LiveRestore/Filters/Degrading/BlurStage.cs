using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using LiveRestore.Transforms;

namespace LiveRestore.Filters;

/// <summary>Applies any of the blurs that the deblurring stages undo.</summary>
[Stage("blur", "Blurs by a model or a measured kernel", Purpose = StagePurpose.Degrade,
    Suits = "making test footage for the deblurring stages")]
public sealed record BlurStage : KnownBlurStage
{
    /// <summary>What lies beyond the frame's edge.</summary>
    [Parameter("What lies beyond the frame's edge")]
    public Border Border { get; init; }

    internal override FrameFilter CreateFilter<V>(FilterContext context) => new Filter<V>(
        ForEachPlane(context, (blur, width, height) => new PlaneBlur<V>(blur, width, height, Border, context.Workers)), context.Format);

    private sealed class Filter<V>(PlaneBlur<V>[] planes, FrameFormat format) : FrameFilter where V : struct, ILanes<V>
    {
        public override void Process(Frame source, Frame destination, int level)
        {
            for (int i = 0; i < planes.Length; i++)
                planes[i].Apply(source[i], destination[i], black: format.BlackLevel(i));
        }
    }

    private sealed class PlaneBlur<V> where V : struct, ILanes<V>
    {
        private readonly RealFft<V> _fft;
        private readonly Spectrum _transfer;
        private readonly Spectrum _scratch;
        private readonly int[] _sourceColumns;
        private readonly int[] _sourceRows;

        public PlaneBlur(Blur blur, int width, int height, Border border, WorkerPool workers)
        {
            (_sourceColumns, _sourceRows) = (Sources(width, blur.ReachX, border), Sources(height, blur.ReachY, border));
            _fft = new RealFft<V>(_sourceColumns.Length, _sourceRows.Length, workers);
            (_transfer, _scratch) = (blur.Transfer(_fft), new Spectrum(_fft.Layout));
        }

        public void Apply(Plane source, Plane destination, float black) => _fft.Filter(
            (y, row, _) => Read(source, _sourceRows[y], row, black),
            _scratch,
            (block, bins, _) => Bins.Multiply<V>(bins, _transfer.Block(block)),
            (y, row, _) =>
            {
                if (y < destination.Height)
                    destination.WriteRow<V>(y, row);
            });

        // The grid wraps around, so the later half of its margin lies before the picture.
        private static int[] Sources(int length, int reach, Border border)
        {
            int padded = border == Border.Periodic ? length : LineFft.FastLength(length + (2 * reach));
            return [.. Enumerable.Range(0, padded).Select(i => border.Locate(2 * i < length + padded ? i : i - padded, length))];
        }

        private void Read(Plane source, int y, Span<float> row, float black)
        {
            if (y < 0)
            {
                row.Fill(black);
                return;
            }

            source.ReadRow<V>(y, row);
            for (int x = source.Width; x < _sourceColumns.Length; x++)
                row[x] = _sourceColumns[x] < 0 ? black : row[_sourceColumns[x]];
        }
    }
}

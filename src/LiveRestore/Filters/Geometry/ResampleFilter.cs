using System.Drawing;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>Fills the declared output with the declared area of the input, with one kernel for each level.</summary>
internal sealed class ResampleFilter(FilterContext context, IEnumerable<ResamplingKernel> kernels) : StreamFilter
{
    private readonly RectangleF _area = context.Description.InputArea ?? Areas.AllOf(context.Format);
    private readonly FrameResampler[] _resamplers =
        [.. kernels.Select(kernel => new FrameResampler(kernel, context.Workers, context.VectorWidth))];

    public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        if (context.Description.Output.Frame == source.Format)
            results.Pass(source);
        else
            _resamplers[level].Resample(source, _area, results.Add());
    }
}

using LiveRestore.Filters.Refining;
using LiveRestore.Frames;

namespace LiveRestore.Filters.Upscaling;

/// <summary>Doubles each frame, and resamples that where another size was declared.</summary>
internal sealed class UpscaleFilter(int passCount, FilterContext context) : StreamFilter, IDisposable
{
    private readonly Refiner _upscaler = Upscaler.Create(context.Stream, context.Host);
    private readonly StreamFormat _doubled = context.Stream with { Frame = Upscaler.Doubled(context.Format) };
    private readonly FrameResampler _resampler = new(ResamplingKernel.Lanczos, context.Workers, context.VectorWidth);
    private long _next;

    public override void Admit(Frame frame, int level) => _upscaler.Cascade.Add(frame, isCut: frame.Facts.IsCut == true);

    public override void Process(Frame source, IReadOnlyList<Frame> later, FrameResults results, int level)
    {
        Frame result = results.Add();
        bool isDouble = result.Format.IsLaidOutLike(_doubled.Frame);
        using Frame rented = isDouble ? result.Lease() : context.Pool.Rent(_doubled.Frame), doubled = rented.Lease(_doubled);
        _upscaler.Render(_next++, passCount - level, doubled);
        if (!isDouble)
            _resampler.Resample(doubled, Areas.AllOf(doubled.Format), result);
    }

    public override void Reset()
    {
        _upscaler.Cascade.Reset();
        _next = 0;
    }

    public void Dispose() => _upscaler.Dispose();
}

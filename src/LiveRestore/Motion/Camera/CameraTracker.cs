using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Simd;
using LiveRestore.Threading;
using Plane = LiveRestore.Frames.Plane;

namespace LiveRestore.Motion;

/// <summary>Finds the camera's motion from the newest frame of a stream to an earlier one. Null means that no background shows.</summary>
internal abstract class CameraTracker
{
    /// <summary>The newest frame's mean, in 8-bit levels.</summary>
    public float Brightness { get; protected set; }

    public static CameraTracker For(StreamFormat stream, WorkerPool workers, VectorWidth width) => width switch
    {
        VectorWidth.Bits128 => new CameraTracker<Lanes128, Words128>(stream, workers),
        _ => new CameraTracker<Lanes256, Words256>(stream, workers),
    };

    /// <summary>Takes the main plane of the next frame.</summary>
    public abstract void Load(Plane brightness);

    /// <summary>The motion to the frame before.</summary>
    /// <param name="field">The newest frame's motion field, from which the search starts.</param>
    /// <param name="coarse">Track at half the usual size, which is faster and less exact.</param>
    public abstract CameraMotion? ToEarlier(FrameMotion field, bool coarse);

    /// <summary>Sets the frame before aside, for <see cref="ToKept"/>.</summary>
    public abstract void KeepEarlier();

    public abstract CameraMotion? ToKept();

    /// <summary>Forgets which parts of the picture were background.</summary>
    public abstract void ForgetBackground();
}

internal sealed class CameraTracker<V, P> : CameraTracker where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int LongestShortSide = 576, Scales = 3;

    // In samples, half the diagonal of a picture that is cheap enough as it is, and would hold too few patches at half the size.
    private const float SmallestHalved = 240;

    // With less than this share of sure patches, a smaller copy is tried, in which noise and blur hide less.
    private const float EnoughDetail = 0.1f;

    // If more than this share of the patches found no match, the field has misled them.
    private const float MostLost = 0.2f;

    private readonly WorkerPool _workers;
    private readonly MotionTracker<V, P> _search;
    private readonly CameraModel _model;
    private readonly BackgroundFit[] _fits;
    private MarginPlane<short>[] _current, _earlier;
    private MarginPlane<short>[]? _kept;

    public CameraTracker(StreamFormat stream, WorkerPool workers)
    {
        (_workers, _model, _search) = (workers, new CameraModel(stream), new(stream.Frame.Width, stream.Frame.Height, workers));
        (_current, _earlier) = (_search.NewPyramid(), _search.NewPyramid());

        // At half the size, the two fields of a frame have merged.
        int finest = Math.Max(_search.ScaleFor(LongestShortSide), stream.Frame.FieldOrder == FieldOrder.Progressive ? 0 : 1);
        _fits = [.. Enumerable.Range(finest, Math.Min(Scales, _current.Length - finest))
            .Select(scale => new BackgroundFit(new PatchGrid(_model, _current[scale].Width, _current[scale].Height, scale), _model))];
    }

    public override void Load(Plane brightness)
    {
        (_current, _earlier) = (_earlier, _current);
        _search.Load(brightness, _current);
        (MarginPlane<short> smallest, float sum) = (_current[^1], 0);
        for (int y = 0; y < smallest.Height; y++)
        {
            foreach (short sample in smallest.Row(y)[..smallest.Width])
                sum += sample;
        }

        Brightness = sum / (smallest.Width * smallest.Height * WordPlanes.Level);
    }

    public override CameraMotion? ToEarlier(FrameMotion field, bool coarse) => Follow(_earlier, field, coarse);

    public override void KeepEarlier() => (_kept, _earlier) = (_earlier, _kept ?? _search.NewPyramid());

    public override CameraMotion? ToKept()
    {
        _search.Reset();
        return _kept is null
            ? null
            : Follow(_kept, _search.Search(_current, _kept, isLater: false, _fits[^1].Grid.Scale, refine: true, noise: 1), coarse: false);
    }

    public override void ForgetBackground() => Array.ForEach(_fits, fit => fit.Reset());

    private CameraMotion? Follow(MarginPlane<short>[] reference, FrameMotion field, bool coarse)
    {
        BackgroundFit? fit = Track(reference, field, coarse);
        CameraMotion? motion = fit?.Fit();
        if (motion is { } rough && fit?.Grid.LostShare > MostLost)
        {
            fit = Track(reference, new ModelledMotion(_model, rough.Terms), coarse);
            motion = fit?.Fit() is { } again && again.Error < rough.Error ? again with { Agreement = rough.Agreement } : rough;
        }

        return motion;
    }

    private BackgroundFit? Track(MarginPlane<short>[] reference, FrameMotion guess, bool coarse)
    {
        (BackgroundFit? best, float mostDetail) = (null, 0);
        foreach (BackgroundFit fit in _fits.AsSpan(coarse && _fits[0].Grid.Unit.Length() > SmallestHalved ? 1 : 0))
        {
            PatchGrid grid = fit.Grid;
            grid.Track<P>(_current[grid.Scale], reference[grid.Scale], guess, _workers);

            // A smaller copy is less exact, so it has to show much more.
            if (grid.Detail > 1.5f * mostDetail)
                (best, mostDetail) = (fit, grid.Detail);
            if (grid.Detail >= EnoughDetail)
                break;
        }

        return best;
    }

    private sealed class ModelledMotion(CameraModel model, CameraTerms terms) : FrameMotion
    {
        public override Vector2 ToEarlier(Vector2 point) => model.At(model.FromPixels(point)).Displacement(terms) * model.HalfSize;
    }
}

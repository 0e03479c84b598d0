using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Deblurs one plane of a stream, and keeps a model of its scene and noise that moves too slowly to flicker.</summary>
internal abstract class PlaneDeblurrer<V> where V : struct, ILanes<V>
{
    private const float SharePerFrame = 0.08f;
    private const int FirstSteps = 12;
    private const int LaterSteps = 2;

    // The fit can take noise for scene where the blur is mild, so the noise meter's estimate bounds it.
    private const double LeastOfEstimate = 0.9;

    private readonly double? _givenSigma;
    private readonly NoiseTracker _noise = new();
    private readonly SpectrumSamples _samples;
    private int _framesUnobserved;
    private float _share;

    protected PlaneDeblurrer(BlurGrid<V> grid, double? sigma)
    {
        (Grid, _givenSigma, _samples) = (grid, sigma, new SpectrumSamples(grid.Transfer, grid.Pixels));
        Model = new SceneModel(_samples);
    }

    protected BlurGrid<V> Grid { get; }

    protected SceneModel Model { get; }

    /// <summary>Whether this frame follows one that it has seen.</summary>
    protected bool HasHistory { get; private set; }

    /// <summary>How many frames, this one included, have not been shown to <see cref="Observe"/>.</summary>
    protected int FramesUnobserved => _framesUnobserved;

    public void Process(Plane source, Plane destination, Effort effort)
    {
        (double least, double most) = NoiseVarianceBounds(source);
        if (!HasHistory)
        {
            // The margin needs a model, and the model is truer once the margin is right.
            _share = 1;
            foreach (bool plain in (ReadOnlySpan<bool>)[true, false])
            {
                Grid.Load(source, plain ? null : Model.NoiseToSignal);
                ObserveGrid();
                Model.Improve(least, most, FirstSteps);
            }
        }

        _share = 1 - MathF.Pow(1 - SharePerFrame, ++_framesUnobserved);
        Grid.Load(source, effort.PlainBorders ? null : Model.NoiseToSignal);
        Deblur(destination, effort);
        Model.Improve(least, most, LaterSteps);
        // A model that was fitted to a blank leader would take dozens of frames to unlearn it.
        if (HasHistory || !IsBlank(source))
            HasHistory = true;
        else
            Reset();
    }

    public void Reset()
    {
        HasHistory = false;
        _noise.Reset();
        Model.Reset();
    }

    /// <summary>Restores the plane that the grid holds.</summary>
    protected abstract void Deblur(Plane destination, Effort effort);

    /// <summary>Learns from one block of the grid's spectrum, which a method that has it anyway passes on for nothing.</summary>
    protected void Observe(int block, Span<float> bins)
    {
        _samples.Observe(block, bins, _share);
        if (block == 0)
            _framesUnobserved = 0;
    }

    protected void ObserveGrid() => Grid.Fft.Forward(Grid.ReadRow, Grid.Scratch, (block, bins, _) => Observe(block, bins));

    private static bool IsBlank(Plane plane) => Enumerable.Range(0, plane.Height).All(y => plane.BitDepth > 8
        ? !plane.Row<ushort>(y).ContainsAnyExcept((ushort)plane[0, 0])
        : !plane.Row<byte>(y).ContainsAnyExcept((byte)plane[0, 0]));

    private (double Least, double Most) NoiseVarianceBounds(Plane source)
    {
        if (_givenSigma is { } sigma)
            return (Math.Max(sigma * sigma, 1e-8), Math.Max(sigma * sigma, 1e-8));
        double rounding = 1 / (12.0 * source.LevelSize * source.LevelSize);
        return (Math.Max(rounding, Math.Pow(LeastOfEstimate * _noise.Update(source), 2)), 255 * 255);
    }
}

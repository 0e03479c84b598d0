using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Filters.Denoising;
using LiveRestore.Filters.Denoising.Blocks;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>The denoiser, tried on one picture or on a run of frames: the noise that it measured, and a check of what it removed.</summary>
/// <param name="Planes">The noise in each colour plane.</param>
/// <param name="Change">The mean square of what it removed, in squared levels.</param>
/// <param name="IsSurelyNoise">What it removed does not follow the picture's detail and, in a still, stands out from that detail.</param>
internal sealed record DenoiseTrial(IReadOnlyList<NoiseLevel> Planes, double Change, bool IsSurelyNoise)
{
    // In levels, from three quarters of the picture; in video, twice that from chroma. Clean footage loses about half a level.
    private const double LeastFromVideo = 0.75, LeastFromStill = 1;

    // Where noise stands out in most of a still, less is seen.
    private const double PlainProminence = 0.6, LeastPlainFromStill = 0.6;

    // Limits on a residual's evenness and prominence. A single picture that is textured all over has no other way to show noise.
    private const double LeastEvenness = 0.3, LeastProminence = 0.25;

    // The mean square of a change that is not seen even beside the original: 41.5 dB.
    private const double UnseenChange = 4.6;

    // From compressed video, the best level on a file takes about so many times the power that the trial does.
    private const double BestOverTried = 4;

    // A large still is tried on so many tiles each way. Their side is a multiple of every codec's blocks.
    private const int Tiles = 8, TileSide = 96;

    /// <summary>The denoiser for the footage that was tried.</summary>
    /// <param name="isStill">It is one picture.</param>
    /// <param name="isForCompression">Its errors are all there is to remove. Only the best level gains much on those.</param>
    /// <param name="isSure">What it removes is damage. If not, it is weakened until its change would not be seen.</param>
    public DenoiseStage Remedy(bool isStill, bool isForCompression, bool isSure)
    {
        DenoiseStage tried = StageFor(isStill), stage = isForCompression ? tried with { Quality = DenoiseQuality.Best } : tried;
        double change = stage == tried ? Change : BestOverTried * Change;
        return isSure ? stage : stage with { Strength = Math.Clamp(Math.Floor(20 * Math.Sqrt(UnseenChange / change)) / 20, 0.05, 1) };
    }

    /// <param name="run">One picture, or consecutive frames, which are borrowed. The result is for the last.</param>
    /// <param name="host">The threads and the weights.</param>
    public static DenoiseTrial Of(IReadOnlyList<Frame> run, FilterHost host)
    {
        bool isStill = run.Count == 1;
        var measured = new NoiseObserver();
        using var runner = new StageRunner(StageFor(isStill) with { Lookahead = 0, Observer = measured }, host);
        foreach (Frame frame in run.SkipLast(1))
            runner.Process(frame).Dispose();
        using Frame source = isStill ? Mosaic(run[0], host.Pool) : run[^1].Lease();
        using Frame result = runner.Process(source);

        FrameFormat format = source.Format;
        int[] planes = [.. Enumerable.Range(0, format.ColorPlaneCount)];
        Residual[] residuals = Array.ConvertAll(planes, plane => new Residual((source[plane], result[plane])));
        double Samples(int plane) => (double)format.PlaneWidth(plane) * format.PlaneHeight(plane);
        Residual main = residuals[format.MainPlane()];
        return new DenoiseTrial(
            Array.ConvertAll(planes, plane => LevelOf(measured.In(plane, format), residuals[plane], isStill, format.IsChroma(plane))),
            Change: planes.Sum(plane => Samples(plane) * residuals[plane].MeanSquare) / planes.Sum(Samples),
            IsSurelyNoise: main.Evenness >= LeastEvenness && (!isStill || main.Prominence >= LeastProminence));
    }

    private static DenoiseStage StageFor(bool isStill) => isStill ? new() { Quality = DenoiseQuality.Best } : new();

    private static NoiseLevel LevelOf(NoiseLevel measured, Residual residual, bool isStill, bool isChroma)
    {
        if (isStill)
        {
            double least = residual.Prominence >= PlainProminence ? LeastPlainFromStill : LeastFromStill;
            return measured with { IsVisible = residual.Floor >= least };
        }

        // The meter counts an encoder's errors, which even clean video has. What would be removed is the better figure there.
        bool isVisible = residual.Floor >= LeastFromVideo * (isChroma ? 2 : 1);
        return isVisible ? measured with { IsVisible = true } : measured with { Sigma = residual.Floor };
    }

    // Tiles from all over a large picture, side by side.
    private static Frame Mosaic(Frame picture, FramePool pool)
    {
        const int Side = Tiles * TileSide;
        FrameFormat whole = picture.Format;
        FrameFormat format = whole with { Width = Math.Min(whole.Width, Side), Height = Math.Min(whole.Height, Side) };
        if (format == whole)
            return picture.Lease();
        // In a direction in which the picture is not larger than the mosaic, nothing is skipped.
        static int Skipped(int tile, int length) => (int)((long)tile * Math.Max(0, length - Side) / (Tiles - 1)) & ~15;
        Frame mosaic = pool.Rent(format);
        for (int i = 0; i < format.PlaneCount; i++)
        {
            (int shiftX, int shiftY) = format.IsChroma(i) ? (format.ChromaShiftX, format.ChromaShiftY) : (0, 0);
            int tileBytes = (TileSide >> shiftX) * format.BytesPerSample;
            for (int y = 0; y < mosaic[i].Height; y++)
            {
                Span<byte> from = picture[i].Row<byte>(y + (Skipped((y << shiftY) / TileSide, whole.Height) >> shiftY));
                Span<byte> to = mosaic[i].Row<byte>(y);
                for (int at = 0; at < to.Length; at += tileBytes)
                {
                    int skipped = (Skipped(at / tileBytes, whole.Width) >> shiftX) * format.BytesPerSample;
                    from.Slice(at + skipped, Math.Min(tileBytes, to.Length - at)).CopyTo(to[at..]);
                }
            }
        }

        return mosaic;
    }

    private sealed class NoiseObserver : IDenoiseObserver
    {
        private readonly NoiseModel[] _planes = new NoiseModel[3];

        // RGB is denoised as three opponent colours, each of which holds a third of a channel's variance.
        public NoiseLevel In(int plane, FrameFormat format) => format.Model == ColorModel.Rgb
            ? new(Math.Sqrt(_planes.Sum(noise => noise.Sigma * noise.Sigma)), _planes.MaxBy(noise => noise.Variance)!.Smear)
            : new(_planes[plane].Sigma, _planes[plane].Smear);

        public void Finished(Pass pass)
        {
            if (pass.Layer.Scale == 0)
                _planes[pass.Layer.Plane] = pass.Noise;
        }
    }
}

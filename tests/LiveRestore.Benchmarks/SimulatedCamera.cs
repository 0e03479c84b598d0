using LiveRestore.Filters;
using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Media.Live;
using LiveRestore.Media.Video;

namespace LiveRestore.Benchmarks;

/// <summary>The demo's clip with noise, played forth and back from memory: like a camera, it takes the chain no processor time.</summary>
internal sealed class SimulatedCamera : ILiveInput
{
    private const int Pictures = 45;

    private readonly List<Frame> _pictures = [];
    private readonly Pacer _pacer = new();
    private readonly FramePool _pool;
    private long _next;

    public SimulatedCamera(int width, int height, FramePool pool)
    {
        using VideoReader clip = VideoReader.Open(Path.Join(AppContext.BaseDirectory, "media", "box.mp4"));
        (_pool, Format) = (pool, FormatConverter.NearestYuv420(clip.Format, width, height));
        var scaler = new FormatConverter(new FramePool());
        using var host = new FilterHost(1);
        var noise = new StageRunner(new NoiseStage { Sigma = 10 }, host);
        while (_pictures.Count < Pictures)
        {
            using Frame read = clip.Read();
            using Frame scaled = scaler.Convert(read, Format);
            _pictures.Add(noise.Process(scaled));
        }
    }

    public string Description => "a simulated camera";

    public FrameFormat Format { get; }

    public double FrameRate => 30;

    public CaptureClock Clock => CaptureClock.Release;

    public void CatchUp(CancellationToken stop)
    {
    }

    public Frame Read(CancellationToken stop)
    {
        (long phase, TimeSpan time) = (_next % ((2 * Pictures) - 2), TimeSpan.FromSeconds(_next++ / FrameRate));
        _pacer.WaitUntil(time - TimeSpan.FromMilliseconds(3), stop);
        using Frame frame = _pool.Rent(Format);
        _pictures[(int)(Pictures - 1 - Math.Abs(Pictures - 1 - phase))].CopyTo(frame);
        return frame.Lease(new FrameStamp(0, time, _pacer.WaitUntil(time, stop)));
    }

    public void Dispose() => _pictures.ForEach(picture => picture.Dispose());
}

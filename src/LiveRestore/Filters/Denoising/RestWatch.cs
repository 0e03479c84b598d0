using System.Numerics;
using System.Runtime.CompilerServices;
using LiveRestore.Motion;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Denoising;

/// <summary>
/// Finds the regions of a new frame that need next to no work. Such a region has settled: its average is long and has not moved. And
/// this frame differs from that average no more than those before it did.
/// </summary>
internal sealed class RestWatch<W>(Layer[][] layers, WorkerPool workers) where W : struct, IWords<W>
{
    // One frame in so many gets the full work everywhere, which renews what was kept and shows what has crept.
    private const int Period = 7;

    // A settled average has had no more variance than a mean of eight frames, for so long. Until then it improves with every frame.
    private const int SettledVariance = CellState.UnitVariance / 8, SettlingFrames = 12;

    // What motion changes in a frame, in standard deviations. Noise makes single vectors jitter, so a drift shows only in their mean.
    private const float MostSpeed = 0.25f, MostDrift = 0.007f, DriftRate = 1 / 8f;

    // With fewer settled regions than this, watching would cost more than it saves. If more than that share of them change, all have.
    private const float LeastSettled = 0.1f, MostChanged = 0.3f;

    // Frames until what is usual is known.
    private const int LearningFrames = 3;

    private readonly Layer _luma = layers[0][0];
    private readonly int _columns = RegionsIn(layers[0][0].Width), _rows = RegionsIn(layers[0][0].Height);
    private readonly Region[] _regions = new Region[RegionsIn(layers[0][0].Width) * RegionsIn(layers[0][0].Height)];
    private readonly ByLayer<ChangeMeter<W>> _meters = new(layer => new(layer));
    private int _settled, _framesWatched;
    private long _lastFrame;

    public void Reset()
    {
        Array.Clear(_regions);
        (_settled, _framesWatched) = (0, 0);
    }

    /// <summary>The regions that rest in a new frame; null if none does.</summary>
    /// <param name="frame">Its number.</param>
    /// <param name="watched">The layers in which a change counts.</param>
    /// <param name="observations">The frame.</param>
    /// <param name="last">The averages up to the frame before.</param>
    public RestingRegions? Find(long frame, Layer[] watched, ByLayer<Observation> observations, ByLayer<Estimate> last)
    {
        bool isDue = frame / Period != _lastFrame / Period;
        _lastFrame = frame;
        if (_settled < LeastSettled * _regions.Length)
        {
            _framesWatched = 0;
            return null;
        }

        return isDue && _framesWatched >= LearningFrames ? null : Watch(watched, observations, last);
    }

    private RestingRegions? Watch(Layer[] watched, ByLayer<Observation> observations, ByLayer<Estimate> last)
    {
        var resting = new RestingRegions(_columns, _rows);
        for (int i = 0; i < _regions.Length; i++)
            resting[i % _columns, i / _columns] = _regions[i].IsSettled;
        foreach (Layer layer in watched)
            _meters[layer].Prepare(last[layer].Noise, _framesWatched);

        // An item is a row of regions in every layer, so no two threads wake the same one.
        workers.For(_rows, (row, _) =>
        {
            foreach (Layer layer in watched)
                _meters[layer].Wake(resting, row, observations[layer].Noisy, last[layer].Mean);
        });
        int count = 0;
        for (int i = 0; i < _regions.Length; i++)
            count += resting[i % _columns, i / _columns] ? 1 : 0;
        return _framesWatched++ >= LearningFrames && count >= (1 - MostChanged) * _settled ? resting : null;
    }

    /// <summary>Notes which regions have settled, once a frame is filtered.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Learn<V, P>(ByLayer<Estimate> estimates, MotionSearch<V, P> motion)
        where V : struct, ILanes<V> where P : struct, IWords<P>
    {
        const int Cells = (1 << RestingRegions.Shift) / Layer.Cell;
        MarginPlane<short>[] state = estimates[_luma].State.Planes;
        (MarginPlane<short> coarse, MarginPlane<short> fine) = (state[CellState.CoarseVariance], state[CellState.FineVariance]);
        _settled = 0;
        for (int i = 0; i < _regions.Length; i++)
        {
            (int left, int top) = (i % _columns * Cells, i / _columns * Cells);
            Vector2 vector = motion.ShownIn(i % _columns, i / _columns);
            Vector2 drift = Vector2.Lerp(_regions[i].Drift, Vector2.Clamp(vector, -Vector2.One, Vector2.One), DriftRate);

            // The cells on a diagonal stand for all.
            int variances = 0;
            for (int cell = 0; cell < Cells; cell++)
            {
                (int x, int y) = (Math.Min(left + cell, coarse.Width - 1), Math.Min(top + cell, coarse.Height - 1));
                variances += Math.Max(coarse[x, y], fine[x, y]);
            }

            int frames = variances <= Cells * SettledVariance ? Math.Min(_regions[i].Frames + 1, SettlingFrames) : 0;
            bool isSettled = frames == SettlingFrames
                && vector.LengthSquared() < MostSpeed * MostSpeed && drift.LengthSquared() < MostDrift * MostDrift;
            _regions[i] = new Region(drift, frames, isSettled);
            _settled += isSettled ? 1 : 0;
        }
    }

    private static int RegionsIn(int samples) => Aligned.DivideUp(samples, 1 << RestingRegions.Shift);

    private readonly record struct Region(Vector2 Drift, int Frames, bool IsSettled);
}

using System.Numerics;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Threading;

namespace LiveRestore.Filters.Refining;

/// <summary>How a <see cref="MotionPass{V, P}"/> is set up.</summary>
/// <param name="Network">The name of its weights.</param>
/// <param name="Reach">The neighbours on each side.</param>
/// <param name="RefinesChroma">Otherwise chroma and alpha stay as the last pass left them.</param>
/// <param name="SearchScale">The finest scale at which motion is sought. It is corrected by a fraction at the next finer one.</param>
internal sealed record PassPlan(string Network, int Reach, bool RefinesChroma, int SearchScale = 0);

/// <summary>A neighbour's plane, moved onto the current picture.</summary>
/// <param name="Samples">The current plane itself if the neighbour is missing.</param>
/// <param name="Phases">For each axis along which the picture has samples that were not measured.</param>
/// <param name="Unmoved">The plane where it lay; null if the neighbour is missing.</param>
internal sealed record MovedPlane(MarginPlane<short> Samples, PhaseMap[] Phases, MarginPlane<short>? Unmoved);

/// <summary>A pass that moves the neighbours onto a picture along their motion, and has a network take from them what it lacks.</summary>
/// <typeparam name="V">Floats.</typeparam>
/// <typeparam name="P">Words no wider than a patch of the motion search.</typeparam>
internal abstract class MotionPass<V, P> : IPass where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private const int StripRows = 32;

    private readonly PassPlan _plan;
    private readonly FrameFormat _format;
    private readonly INetworkRunner _networks;
    private readonly Vector2[] _axes;

    // One for each distance. Each keeps the vectors of both directions until the planes are moved.
    private readonly MotionTracker<V, P>[] _trackers;

    // For each size of plane, one for each neighbour. They are made at the first neighbour: a photograph has none.
    private readonly Dictionary<(int Neighbour, bool IsChroma), MarginPlane<short>> _moved = [];
    private readonly Dictionary<(int Neighbour, bool IsChroma), PhaseMap[]> _phases = [];

    /// <param name="plan">The network and what it sees.</param>
    /// <param name="format">Of the pictures.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="networks">Runs the network.</param>
    /// <param name="axes">Those along which only every second sample was measured.</param>
    protected MotionPass(PassPlan plan, FrameFormat format, WorkerPool workers, INetworkRunner networks, Vector2[] axes)
    {
        (_plan, _format, Workers, _networks, _axes) = (plan, format, workers, networks, axes);
        _trackers = new MotionTracker<V, P>[plan.Reach];
    }

    public int Reach => _plan.Reach;

    protected WorkerPool Workers { get; }

    public void Run(ReadOnlySpan<Picture?> around, Picture result, bool isLast)
    {
        // No search is seeded with the last, so that a result is the same wherever a run began.
        Array.ForEach(_trackers, tracker => tracker?.Reset());
        Picture current = around[Reach]!;
        Picture?[] neighbours = [.. around[..Reach], .. around[(Reach + 1)..]];
        MotionField?[] motion = [.. neighbours.Select((neighbour, i) =>
            neighbour is null ? null : Search(current, neighbour, i < Reach ? i - Reach : i - Reach + 1))];
        for (int plane = 0; plane < _format.PlaneCount; plane++)
        {
            (MarginPlane<short> from, MarginPlane<short> to) = (current.Planes[plane], result.Planes[plane]);
            if (!_plan.RefinesChroma && (_format.IsChroma(plane) || plane == _format.ColorPlaneCount))
            {
                from.Samples.CopyTo(to.Samples);
                continue;
            }

            MovedPlane[] moved = [.. neighbours.Select((neighbour, i) => Move(i, plane, neighbour ?? current, motion[i]))];
            _networks.Run(_plan.Network, Rows(current, plane, moved, to));
            if (!isLast)
                Finish(current, plane, to);
        }
    }

    /// <summary>The network's job for one plane. The neighbours are in the order of time.</summary>
    protected abstract INetworkRows Rows(Picture current, int plane, MovedPlane[] neighbours, MarginPlane<short> destination);

    /// <summary>Makes a plane of results fit for another pass to read.</summary>
    protected virtual void Finish(Picture current, int plane, MarginPlane<short> result)
    {
        Workers.ForStrips(result.Height, StripRows, (top, bottom, _) => result.MirrorSides(top, bottom, WordPlanes.Reach));
        result.MirrorEnds(WordPlanes.Reach);
    }

    private MotionField Search(Picture current, Picture neighbour, int distance)
    {
        // What two estimates of one place differ by, in squared levels: their errors, more than the camera's noise.
        const float Mismatch = 1;
        MotionTracker<V, P> tracker = _trackers[Math.Abs(distance) - 1] ??= new(_format.Width, _format.Height, Workers);
        return tracker.Search(current.Pyramid<P>(), neighbour.Pyramid<P>(), distance > 0, _plan.SearchScale, refine: true, Mismatch);
    }

    private MovedPlane Move(int neighbour, int plane, Picture picture, MotionField? motion)
    {
        (int, bool IsChroma) key = (neighbour, _format.IsChroma(plane));
        MarginPlane<short> from = picture.Planes[plane];
        if (!_phases.TryGetValue(key, out PhaseMap[]? phases))
            _phases[key] = phases = [.. _axes.Select(_ => new PhaseMap(from.Width, from.Height))];
        if (motion is null)
        {
            Array.ForEach(phases, phase => phase.Clear());
            return new MovedPlane(from, phases, Unmoved: null);
        }

        if (!_moved.TryGetValue(key, out MarginPlane<short>? moved))
            _moved[key] = moved = new MarginPlane<short>(from.Width, from.Height);
        Subsampling subsampling = key.IsChroma ? new(_format.ChromaShiftX, _format.ChromaShiftY) : Subsampling.None;
        _trackers[0].Warp(from, moved, subsampling, motion, overlap: true);
        for (int axis = 0; axis < _axes.Length; axis++)
            phases[axis].Fill(motion, subsampling, _axes[axis]);
        return new MovedPlane(moved, phases, from);
    }
}

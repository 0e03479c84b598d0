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
/// <param name="RefinesChroma">
/// It takes chroma and alpha too, when a later pass follows: they have little of the error, so they get the cheaper network's time.
/// </param>
/// <param name="IsRecurrent">See <see cref="IPass.IsRecurrent"/>.</param>
/// <param name="NeedsLater">
/// It leaves a picture that has no later neighbour as it is: a recurrent pass before it has taken all that the earlier ones hold.
/// </param>
internal sealed record PassPlan(string Network, int Reach, bool RefinesChroma, bool IsRecurrent = false, bool NeedsLater = false);

/// <summary>A neighbour's plane, moved onto the current picture.</summary>
/// <param name="Samples">The current plane itself if the neighbour is missing.</param>
/// <param name="Phases">For each axis along which the picture has samples that were not measured.</param>
internal sealed record MovedPlane(MarginPlane<short> Samples, PhaseMap[] Phases)
{
    /// <summary>Where it lay, as the pass before made it, so that this one's errors do not count as change. Null if missing.</summary>
    public MarginPlane<short>? Unmoved { get; init; }
}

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

    public bool IsRecurrent => _plan.IsRecurrent;

    protected WorkerPool Workers { get; }

    public void Run(ReadOnlySpan<Picture?> around, Picture? ownLast, Picture result, bool isLast)
    {
        // No search is seeded with the last, which would keep the trace of where a run began for longer.
        Array.ForEach(_trackers, tracker => tracker?.Reset());
        Picture current = around[Reach]!;
        if (_plan.NeedsLater && around[Reach + 1] is null)
        {
            for (int plane = 0; plane < _format.PlaneCount; plane++)
                current.Planes[plane].Samples.CopyTo(result.Planes[plane].Samples);
            return;
        }

        Picture?[] unmoved = [.. around[..Reach], .. around[(Reach + 1)..]], neighbours = [.. unmoved];
        if (ownLast is not null)
            neighbours[Reach - 1] = ownLast;
        MotionField?[] motion = [.. neighbours.Select((neighbour, i) =>
            neighbour is null ? null : Search(current, neighbour, i < Reach ? i - Reach : i - Reach + 1))];
        for (int plane = 0; plane < _format.PlaneCount; plane++)
        {
            (MarginPlane<short> from, MarginPlane<short> to) = (current.Planes[plane], result.Planes[plane]);
            if ((isLast || !_plan.RefinesChroma) && (_format.IsChroma(plane) || plane == _format.ColorPlaneCount))
            {
                from.Samples.CopyTo(to.Samples);
                continue;
            }

            MovedPlane[] moved = [.. neighbours.Select((neighbour, i) =>
                Move(i, plane, neighbour ?? current, motion[i]) with { Unmoved = unmoved[i]?.Planes[plane] })];
            _networks.Run(_plan.Network, Rows(current, plane, moved, to));
            if (!isLast || IsRecurrent)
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
        MotionTracker<V, P> tracker = _trackers[Math.Abs(distance) - 1] ??= new(_format.Width, _format.Height, Workers);
        return tracker.Search(current.Pyramid<P>(), neighbour.Pyramid<P>(), isLater: distance > 0);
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
            return new MovedPlane(from, phases);
        }

        if (!_moved.TryGetValue(key, out MarginPlane<short>? moved))
            _moved[key] = moved = new MarginPlane<short>(from.Width, from.Height);
        Subsampling subsampling = key.IsChroma ? new(_format.ChromaShiftX, _format.ChromaShiftY) : Subsampling.None;
        _trackers[0].Warp(from, moved, subsampling, motion, overlap: true);
        for (int axis = 0; axis < _axes.Length; axis++)
            phases[axis].Fill(motion, subsampling, _axes[axis]);
        return new MovedPlane(moved, phases);
    }
}

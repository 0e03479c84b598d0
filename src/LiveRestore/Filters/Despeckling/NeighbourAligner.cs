using System.Numerics;
using LiveRestore.Analysis;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>Keeps a picture with the one before and the one after it, and warps those two onto it by the frames' own motion.</summary>
internal sealed class NeighbourAligner<V, P> where V : struct, ILanes<V> where P : struct, IWords<P>
{
    private readonly MotionTracker<V, P> _tracker;
    private readonly SpikeScreen<V, P> _screen;

    // For each picture, the pyramid of each plane in the order of Planes.
    private readonly MarginPlane<short>[][][] _pictures;
    private readonly MotionField?[] _motion = new MotionField?[2];
    private long _current = -1;
    private bool _isNextLoaded;

    public NeighbourAligner(FilterContext context, SpikeScreen<V, P> screen, bool looksAhead)
    {
        FrameFormat format = context.Format;
        _tracker = new(format.Width, format.Height, context.Workers);
        _screen = screen;
        Planes = [.. Enumerable.Range(0, format.ColorPlaneCount)
            .OrderBy(i => i != format.MainPlane()).Select(i => new AlignedPlane(format, i))];
        _pictures = [.. Enumerable.Range(0, looksAhead ? 3 : 2).Select(_ =>
            Array.ConvertAll(Planes, plane => plane == Main ? _tracker.NewPyramid() : [new(plane.Width, plane.Height)]))];
        Blotches = new(Main.Noise.Columns, Main.Noise.Rows);
    }

    /// <summary>The main plane first.</summary>
    public AlignedPlane[] Planes { get; }

    public AlignedPlane Main => Planes[0];

    public BlotchMap Blotches { get; }

    public bool HasPicture => _current >= 0;

    /// <summary>Makes a frame the current picture. It has no neighbours until <see cref="Align"/>.</summary>
    public void Advance(Frame frame)
    {
        _current++;
        if (!_isNextLoaded)
            Load(frame, _current);
        _isNextLoaded = false;
        for (int i = 0; i < Planes.Length; i++)
            (Planes[i].Pyramid, Planes[i].Neighbours) = (PictureAt(_current)[i], []);
    }

    /// <summary>Warps the neighbours that are in the same shot, and tells whether there are any.</summary>
    /// <param name="frame">The current picture.</param>
    /// <param name="next">The frame that <see cref="Advance"/> will be given next, if it has arrived.</param>
    /// <param name="withChroma">Whether chroma planes get neighbours too.</param>
    public bool Align(Frame frame, Frame? next, bool withChroma)
    {
        List<(MarginPlane<short>[][] Picture, MotionField Motion)> sides = [];
        if (_current > 0 && frame.Facts is { IsCut: false, Motion: MotionField toEarlier })
            sides.Add((PictureAt(_current - 1), Fill(side: 0, toEarlier, reversed: false)));
        if (next?.Facts is { IsCut: false, Motion: MotionField fromLater })
        {
            Load(next, _current + 1);
            _isNextLoaded = true;
            sides.Add((PictureAt(_current + 1), Fill(side: 1, fromLater, reversed: true)));
        }

        if (sides.Count == 0)
            return false;
        for (int i = 0; i < Planes.Length && (withChroma || !Planes[i].IsChroma); i++)
        {
            AlignedPlane plane = Planes[i];
            plane.Neighbours = [.. sides.Select(side => (side.Picture[i], side.Motion))];
            (plane.Before, plane.After) = (plane.Warped[0], plane.Warped[sides.Count - 1]);
            Warp(plane);
            if (plane != Main)
                continue;
            Blotches.Find(plane);
            if (Blotches.Count == 0)
                continue;
            sides.ForEach(side => Blotches.Bridge(side.Motion));
            Warp(plane);
        }

        return true;
    }

    public void Reset()
    {
        (_current, _isNextLoaded) = (-1, false);
        Blotches.Clear();
    }

    private MarginPlane<short>[][] PictureAt(long number) => _pictures[number % _pictures.Length];

    private void Load(Frame frame, long number)
    {
        for (int i = 0; i < Planes.Length; i++)
            _tracker.Load(frame[Planes[i].Index], PictureAt(number)[i]);
    }

    // A copy that may be changed. The reverse of a field v is the u for which u(p) = −v(p + u(p)), here by one step of iteration.
    private MotionField Fill(int side, MotionField source, bool reversed)
    {
        MotionField copy = _motion[side]?.Scale == source.Scale ? _motion[side]! : _motion[side] = source.Copy(source.Scale);
        float toPixels = 1 << source.Scale;
        for (int row = 0; row < source.Rows; row++)
        {
            for (int column = 0; column < source.Columns; column++)
            {
                Vector2 vector = source.At(column, row), node = new Vector2(column, row) * MotionField.Spacing;
                if (reversed)
                    vector = -source.ToEarlier((node - vector) * toPixels) / toPixels;
                (copy.X[column, row], copy.Y[column, row]) = (vector.X, vector.Y);
            }
        }

        return copy;
    }

    private void Warp(AlignedPlane plane)
    {
        foreach ((int side, (MarginPlane<short>[] pyramid, MotionField motion)) in plane.Neighbours.Index())
        {
            _tracker.Warp(pyramid[0], plane.Warped[side], plane.Subsampling, motion, overlap: false);
            if (!plane.IsChroma)
                _screen.CompareMeans(plane, side);
        }
    }
}

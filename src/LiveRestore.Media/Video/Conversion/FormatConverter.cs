using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>
/// Brings frames to another size, colour model, matrix, range or depth, rounding once. Each plane of the result is a weighted sum of the
/// source's planes, resampled to its size. It keeps its scratch, so it is for one thread.
/// </summary>
internal sealed class FormatConverter(FramePool pool)
{
    private (FrameFormat From, FrameFormat To, PlaneGroup[] Groups)? _plan;

    /// <summary>The nearest 8-bit 4:2:0 to a format, at a size. Its matrix is explicit, since players guess it from the size.</summary>
    public static FrameFormat NearestYuv420(FrameFormat format, int width, int height) => FrameFormat.Yuv420(width, height) with
    {
        Matrix = format.ShownMatrix,
        FullRange = format is { Model: ColorModel.Yuv, FullRange: true },
        FieldOrder = height == format.Height ? format.FieldOrder : FieldOrder.Progressive,
    };

    /// <summary>Returns a frame for the caller to dispose. One that fits already costs nothing.</summary>
    public Frame Convert(Frame source, FrameFormat target)
    {
        FrameFormat format = source.Format;
        if (format with { Matrix = format.ShownMatrix } == target with { Matrix = target.ShownMatrix })
            return source.Lease();
        if (_plan is not var (from, to, groups) || from != format || to != target)
            _plan = (format, target, groups = Plan(format, target));
        Frame result = pool.Rent(target, source.Stamp);
        foreach (PlaneGroup group in groups)
            group.Fill(source, result);
        return result;
    }

    private static PlaneGroup[] Plan(FrameFormat from, FrameFormat to)
    {
        PlaneMix[] mixes = YuvMatrix.Between(from, to);
        return [.. Enumerable.Range(0, to.PlaneCount).GroupBy(plane => ShiftsOf(to, plane))
            .Select(planes => new PlaneGroup(from, to, [.. planes.Select(plane => (plane, mixes[plane]))]))];
    }

    private static (int X, int Y) ShiftsOf(FrameFormat format, int plane) =>
        format.Model == ColorModel.Yuv && plane is 1 or 2 ? (format.ChromaShiftX, format.ChromaShiftY) : (0, 0);

    /// <summary>Planes of the result that have one size, and so share the resampled rows.</summary>
    private sealed class PlaneGroup
    {
        private readonly (int Plane, PlaneMix Mix)[] _made;
        private readonly (int From, int To)[] _copied;
        private readonly (int Plane, RowResampler Rows)[] _inputs;
        private readonly float[] _sums;

        public PlaneGroup(FrameFormat from, FrameFormat to, (int Plane, PlaneMix Mix)[] planes)
        {
            int first = planes[0].Plane;
            ILookup<bool, (int Plane, PlaneMix Mix)> isCopy = planes.ToLookup(plane =>
                plane.Mix.Unchanged is { } source && (from.Width, from.Height, from.BitDepth) == (to.Width, to.Height, to.BitDepth)
                && ShiftsOf(from, source) == ShiftsOf(to, first));
            _copied = [.. isCopy[true].Select(plane => (plane.Mix.Unchanged!.Value, plane.Plane))];
            _made = [.. isCopy[false]];
            _inputs = [.. Enumerable.Range(0, from.PlaneCount).Where(source => _made.Any(plane => plane.Mix.Weights[source] != 0))
                .Select(source => (source, Resampler(from, source, to, first)))];
            _sums = SampleRows.New(to.PlaneWidth(first));
        }

        public void Fill(Frame source, Frame result)
        {
            foreach ((int from, int to) in _copied)
                source[from].CopyTo(result[to]);
            for (int y = 0; _made.Length > 0 && y < result[_made[0].Plane].Height; y++)
            {
                foreach ((int plane, RowResampler rows) in _inputs)
                    rows.Make(source[plane], y);
                foreach ((int plane, PlaneMix mix) in _made)
                    SampleRows.Store(Mixed(mix), result[plane], y);
            }
        }

        private static RowResampler Resampler(FrameFormat from, int given, FrameFormat to, int wanted)
        {
            ((int X, int Y) before, (int X, int Y) after) = (ShiftsOf(from, given), ShiftsOf(to, wanted));
            (double across, double down) = (Step(from.Width, to.Width), Step(from.Height, to.Height));
            return new RowResampler(
                new Axis(from.PlaneWidth(given), to.PlaneWidth(wanted), Math.ScaleB(across, after.X - before.X)),
                new Axis(from.PlaneHeight(given), to.PlaneHeight(wanted), Math.ScaleB(down, after.Y - before.Y)),
                byField: from.FieldOrder != FieldOrder.Progressive && down == 1);

            // An odd last row or column is cut off, since scaling by one sample would blur the whole picture.
            static double Step(int has, int wanted) => has == wanted + 1 && wanted % 2 == 0 ? 1 : (double)has / wanted;
        }

        private float[] Mixed(PlaneMix mix)
        {
            Array.Fill(_sums, mix.Offset);
            foreach ((int plane, RowResampler rows) in _inputs)
            {
                if (mix.Weights[plane] != 0)
                    SampleRows.Add(rows.Row, mix.Weights[plane], _sums);
            }

            return _sums;
        }
    }
}

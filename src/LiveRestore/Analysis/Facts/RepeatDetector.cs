using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LiveRestore.Frames;
using LiveRestore.Simd;

namespace LiveRestore.Analysis;

/// <summary>
/// Finds frames that show the one before once more. An encoder leaves them a little different, but far less so than new frames are,
/// and evenly: no small part has changed much, and the brightness is the same.
/// </summary>
internal sealed class RepeatDetector<V>(FrameFormat format) where V : struct, ILanes<V>
{
    private const int SampledRows = 64, CellWidth = 4, CellHeight = 8, Remembered = 8;

    // The mean absolute difference of a repeat, in levels: below the first always, or below a share of a new frame's up to the last.
    private const float Negligible = 0.12f, AtStart = 0.35f, ShareOfNew = 0.3f, MostDifference = 1.5f;

    // The mean of the signed difference may be so many levels, plus a share of the absolute one.
    private const float MostShift = 0.1f, ShiftPerDifference = 0.3f;

    // The same in the worst cell: a floor plus multiples of this frame's mean and of a new frame's, up to a limit.
    private const float CellFloor = 5, CellPerDifference = 6, CellPerNew = 0.8f, MostInCell = 16;

    private readonly float[] _columns = new float[format.Width + (2 * Aligned.Floats)];
    private readonly float[] _signedColumns = new float[format.Width + Aligned.Floats];
    private readonly List<float> _recent = [];

    public bool IsRepeat(Frame frame, Frame earlier)
    {
        Plane now = frame[format.MainPlane()];
        int step = Math.Max(1, now.Height / SampledRows) | 1;
        int rows = SumColumns(now, earlier[format.MainPlane()], step / 2, now.Height, step);
        float toMean = 1 / (now.LevelSize * rows * now.Width);
        float difference = Total(_columns, now.Width) * toMean, shift = Math.Abs(Total(_signedColumns, now.Width)) * toMean;

        float ofNewFrames = DifferenceOfNewFrames();
        float allowed = _recent.Count == 0 ? AtStart : Math.Clamp(ShareOfNew * ofNewFrames, Negligible, MostDifference);
        if (_recent.Count == Remembered)
            _recent.RemoveAt(0);
        _recent.Add(difference);
        if (difference > allowed || shift > MostShift + (ShiftPerDifference * difference))
            return false;

        float allowedInCell = Math.Min(CellFloor + (CellPerDifference * difference) + (CellPerNew * ofNewFrames), MostInCell);
        for (int plane = 0; plane < format.ColorPlaneCount; plane++)
        {
            if (HasCellAbove(frame[plane], earlier[plane], allowedInCell))
                return false;
        }

        return true;
    }

    public void Reset() => _recent.Clear();

    [MethodImpl(Kernel.Inline)]
    private static V Load(ReadOnlySpan<byte> row, nint x, bool isDeep) =>
        isDeep ? V.LoadAsFloats(MemoryMarshal.Cast<byte, ushort>(row), x) : V.LoadAsFloats(row, x);

    [MethodImpl(Kernel.Hot)]
    private static float Total(Span<float> columns, int width)
    {
        V sum = V.Zero;
        for (nint x = 0; x < width; x += V.Count)
            sum += V.Load<float>(columns, x);
        return sum.Sum();
    }

    // The second largest of the recent differences, since the largest may be a cut or a flash.
    private float DifferenceOfNewFrames()
    {
        (float largest, float second) = (0, 0);
        foreach (float difference in _recent)
            (largest, second) = (Math.Max(largest, difference), Math.Max(second, Math.Min(largest, difference)));
        return _recent.Count > Remembered / 2 ? second : largest;
    }

    [MethodImpl(Kernel.Hot)]
    private bool HasCellAbove(Plane now, Plane before, float levels)
    {
        Vectors<V> columns = _columns.AsSpan();
        V limit = V.All(levels * now.LevelSize * CellWidth * CellHeight), above = V.Zero;
        for (int top = 0; top < now.Height && !above.Any(); top += CellHeight)
        {
            SumColumns(now, before, top, Math.Min(now.Height, top + CellHeight), step: 1);
            for (nint x = 0; x < now.Width; x += V.Count)
                above |= V.LessThan(limit, columns[x] + columns[x + 1] + columns[x + 2] + columns[x + 3]);
        }

        return above.Any();
    }

    // Sums the absolute and the signed differences down each column, and returns the number of rows.
    [MethodImpl(Kernel.Hot)]
    private int SumColumns(Plane now, Plane before, int top, int bottom, int step)
    {
        Array.Clear(_columns);
        Array.Clear(_signedColumns);
        Vectors<V> absolute = _columns.AsSpan(), signed = _signedColumns.AsSpan();
        (bool isDeep, int rows) = (now.BitDepth > 8, 0);
        for (int y = top; y < bottom; y += step, rows++)
        {
            ReadOnlySpan<byte> ours = now.PaddedRow<byte>(y), theirs = before.PaddedRow<byte>(y);
            for (nint x = 0, width = now.Width; x < width; x += V.Count)
            {
                V difference = Load(ours, x, isDeep) - Load(theirs, x, isDeep);
                absolute[x] += V.Abs(difference);
                signed[x] += difference;
            }
        }

        _columns.AsSpan(now.Width).Clear();
        _signedColumns.AsSpan(now.Width).Clear();
        return rows;
    }
}

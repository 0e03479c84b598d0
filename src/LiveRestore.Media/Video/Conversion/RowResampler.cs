using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LiveRestore.Frames;

namespace LiveRestore.Media.Video;

/// <summary>One direction of a resampling.</summary>
/// <param name="Given">The samples that there are.</param>
/// <param name="Wanted">The samples to make.</param>
/// <param name="Step">The distance from one that is made to the next, in given samples.</param>
internal readonly record struct Axis(int Given, int Wanted, double Step)
{
    /// <summary>The given samples in one that is made, with their weights: linear where it enlarges, by area where it reduces.</summary>
    public (int At, float Weight)[] Taps(int index)
    {
        (double width, int last) = (Math.Max(1, Step), Given - 1);
        double from = ((index + 0.5) * Step) - (width / 2), to = from + width;
        return
        [
            .. Enumerable.Range((int)Math.Floor(from), (int)Math.Ceiling(width) + 1)
                .Select(at => (At: Math.Clamp(at, 0, last), Weight: (float)((Math.Min(to, at + 1) - Math.Max(from, at)) / width)))
                .Where(tap => tap.Weight > 1e-7),
        ];
    }
}

/// <summary>
/// Gives a plane's rows at another size, for previews and for chroma. Unlike <see cref="Filters.FrameResampler"/> it leaves them as
/// floats, so that planes can be mixed into another colour model or depth with one rounding.
/// </summary>
internal sealed class RowResampler
{
    private const int Lanes = 4;

    private readonly (int At, float Weight)[][] _rows;
    private readonly ColumnTap[]? _columns;
    private readonly int _tapsPerColumn;
    private readonly bool _fitsOneVector;
    private readonly float[] _blended;

    /// <param name="across">The columns.</param>
    /// <param name="down">The rows.</param>
    /// <param name="byField">Even and odd rows show different moments, and are not mixed.</param>
    public RowResampler(Axis across, Axis down, bool byField)
    {
        _rows = [.. Enumerable.Range(0, down.Wanted).Select(y => byField && down.Given > 1 ? FieldTaps(down, y) : down.Taps(y))];
        _blended = SampleRows.New(across.Given);
        Row = across.Step == 1 && across.Given == across.Wanted ? _blended : SampleRows.New(across.Wanted);
        if (Row == _blended)
            return;
        (int At, float Weight)[][] taps = [.. Enumerable.Range(0, (across.Wanted + Lanes - 1) / Lanes * Lanes).Select(across.Taps)];
        _tapsPerColumn = taps.Max(column => column.Length);
        _columns = [.. taps.Chunk(Lanes).SelectMany(group => Enumerable.Range(0, _tapsPerColumn).Select(tap => ColumnTap.Of(group, tap)))];
        _fitsOneVector = Array.TrueForAll(_columns, tap => Vector128.LessThanAll(tap.Offsets, Vector128.Create(Lanes)));
    }

    /// <summary>The row that was made last.</summary>
    public float[] Row { get; }

    public void Make(Plane plane, int y)
    {
        Array.Clear(_blended);
        foreach ((int at, float weight) in _rows[y])
            SampleRows.Add(plane, at, weight, _blended);
        if (_columns is not null)
            ResampleColumns(_columns);
    }

    private static (int, float)[] FieldTaps(Axis down, int y) =>
        Array.ConvertAll((down with { Given = (down.Given + 1 - (y % 2)) / 2 }).Taps(y / 2), tap => ((2 * tap.At) + (y % 2), tap.Weight));

    // Where the four samples of a tap lie close together, one load and a shuffle fetch them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ResampleColumns(ReadOnlySpan<ColumnTap> taps)
    {
        (float[] given, int count, bool shuffles) = (_blended, _tapsPerColumn, _fitsOneVector);
        foreach (ref Vector128<float> made in MemoryMarshal.Cast<float, Vector128<float>>(Row.AsSpan())[..(taps.Length / count)])
        {
            Vector128<float> sum = Vector128<float>.Zero;
            foreach (ref readonly ColumnTap tap in taps[..count])
            {
                ReadOnlySpan<float> near = given.AsSpan(tap.First);
                sum += tap.Weights * (shuffles
                    ? Vector128.ShuffleNative(Vector128.Create(near), tap.Offsets)
                    : Vector128.Create(near[0], near[tap.Offsets[1]], near[tap.Offsets[2]], near[tap.Offsets[3]]));
            }

            made = sum;
            taps = taps[count..];
        }
    }

    /// <summary>One tap of four neighbouring columns: where its samples lie from the first one's, and their weights.</summary>
    private readonly record struct ColumnTap(int First, Vector128<int> Offsets, Vector128<float> Weights)
    {
        public static ColumnTap Of((int At, float Weight)[][] columns, int tap)
        {
            int[] places = [.. columns.Select(column => column[Math.Min(tap, column.Length - 1)].At)];
            float[] weights = [.. columns.Select(column => tap < column.Length ? column[tap].Weight : 0)];
            return new ColumnTap(places[0], Vector128.Create(places) - Vector128.Create(places[0]), Vector128.Create(weights));
        }
    }
}

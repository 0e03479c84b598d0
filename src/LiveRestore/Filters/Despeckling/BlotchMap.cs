using LiveRestore.Motion;
using LiveRestore.Simd;

namespace LiveRestore.Filters;

/// <summary>
/// The regions of a frame that a large blotch may cover: clusters of cells whose mean is far from both neighbours'. Motion, gain and
/// noise cannot be measured under a blotch, so there they are interpolated from around it.
/// </summary>
internal sealed class BlotchMap(int columns, int rows)
{
    /// <summary>The label of a cell outside every region.</summary>
    public const int None = -1;

    private const float LeastLevels = 32;
    private const int FewestCells = 3, CellsOfLarge = 12;

    private readonly int[] _labels = [.. Enumerable.Repeat(None, columns * rows)];
    private readonly bool[] _outlying = new bool[columns * rows];
    private readonly bool[] _wasCovered = new bool[columns * rows];
    private readonly List<int> _cluster = [];
    private readonly List<bool> _recurs = [];

    /// <summary>How many regions there are. Their labels count from zero.</summary>
    public int Count => _recurs.Count;

    /// <summary>Whether the last picture had a region there too. Then it is a changing caption or a fast object.</summary>
    public bool Recurs(int region) => _recurs[region];

    /// <summary>Forgets the regions.</summary>
    public void Clear()
    {
        Array.Fill(_labels, None);
        _recurs.Clear();
    }

    /// <summary>Finds the regions from a plane's <see cref="AlignedPlane.MeanDifferences"/>.</summary>
    public void Find(AlignedPlane plane)
    {
        CellMap before = plane.MeanDifferences[0], after = plane.MeanDifferences[plane.Neighbours.Length - 1];
        (float flickerBefore, float flickerAfter) = (before.Mean(), after.Mean());
        for (int row = 0, cell = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++, cell++)
            {
                (float first, float second) = (before[column, row] - flickerBefore, after[column, row] - flickerAfter);
                _outlying[cell] = float.MinNative(first, second) > LeastLevels || float.MaxNative(first, second) < -LeastLevels;
                _wasCovered[cell] = _labels[cell] != None;
            }
        }

        Clear();
        for (int seed = Array.IndexOf(_outlying, true); seed >= 0; seed = Array.IndexOf(_outlying, true, seed))
            LabelCluster(seed);
    }

    /// <summary>The region that a speck reaches into.</summary>
    public int RegionOf(Speck speck)
    {
        Subsampling by = speck.Plane.Subsampling;
        foreach ((int x, int y) in speck.Sites)
        {
            if (LabelAt(x << by.ShiftX, y << by.ShiftY) is not None and var label)
                return label;
        }

        return None;
    }

    /// <summary>Replaces the values of a plane's cells within the regions.</summary>
    public void Bridge(CellMap cells, Subsampling plane) => Bridge(
        cells.Values, (column, row) => LabelAt(column * CellMap.Side << plane.ShiftX, row * CellMap.Side << plane.ShiftY) != None);

    /// <summary>Replaces the vectors of the nodes whose patches reach into the regions.</summary>
    public void Bridge(MotionField motion)
    {
        int spacing = MotionField.Spacing << motion.Scale, reach = spacing;
        bool IsCovered(int column, int row) => Enumerable.Range(0, 9).Any(probe =>
            LabelAt((column * spacing) + (((probe % 3) - 1) * reach), (row * spacing) + (((probe / 3) - 1) * reach)) != None);

        Bridge(motion.X, IsCovered);
        Bridge(motion.Y, IsCovered);
    }

    // Layer by layer from the outside in, each value becomes the median of the known ones about it.
    private void Bridge(MarginPlane<float> values, Func<int, int, bool> isCovered)
    {
        if (Count == 0)
            return;
        (int width, int height) = (values.Width, values.Height);
        List<int> unknown = [.. Enumerable.Range(0, width * height).Where(at => isCovered(at % width, at / width))];
        bool[] isUnknown = new bool[width * height];
        unknown.ForEach(at => isUnknown[at] = true);
        for (int left = int.MaxValue; unknown.Count < left; unknown.RemoveAll(at => !isUnknown[at]))
        {
            left = unknown.Count;
            List<int> layer = [];
            foreach (int at in unknown)
            {
                float[] known = [.. Around(at, width, height).Where(i => !isUnknown[i]).Select(i => values[i % width, i / width]).Order()];
                if (known.Length == 0)
                    continue;
                values[at % width, at / width] = (known[known.Length / 2] + known[(known.Length - 1) / 2]) / 2;
                layer.Add(at);
            }

            layer.ForEach(at => isUnknown[at] = false);
        }
    }

    // The 3×3 places about one in a grid, itself included.
    private static IEnumerable<int> Around(int at, int width, int height)
    {
        (int row, int column) = Math.DivRem(at, width);
        for (int y = Math.Max(0, row - 1); y <= Math.Min(height - 1, row + 1); y++)
        {
            for (int x = Math.Max(0, column - 1); x <= Math.Min(width - 1, column + 1); x++)
                yield return (y * width) + x;
        }
    }

    private int LabelAt(int x, int y) =>
        _labels[(Math.Clamp(y / CellMap.Side, 0, rows - 1) * columns) + Math.Clamp(x / CellMap.Side, 0, columns - 1)];

    // A region also takes the cells next to its cluster, which the blotch covers in part, and more about a large one, for its crumbs.
    private void LabelCluster(int seed)
    {
        _cluster.Clear();
        _cluster.Add(seed);
        _outlying[seed] = false;
        for (int i = 0; i < _cluster.Count; i++)
        {
            foreach (int cell in Around(_cluster[i], columns, rows).Where(cell => _outlying[cell]))
            {
                _outlying[cell] = false;
                _cluster.Add(cell);
            }
        }

        if (_cluster.Count < FewestCells)
            return;
        IEnumerable<int> Grown(IEnumerable<int> cells) => cells.SelectMany(cell => Around(cell, columns, rows)).Distinct();
        foreach (int cell in _cluster.Count < CellsOfLarge ? Grown(_cluster) : Grown(Grown(_cluster)))
            _labels[cell] = Count;
        _recurs.Add(2 * _cluster.Count(cell => _wasCovered[cell]) > _cluster.Count);
    }
}

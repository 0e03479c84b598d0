namespace LiveRestore.Filters;

/// <summary>Along one axis, result sample i lies at <c>Origin + i * Step</c>, counted in source samples.</summary>
internal readonly record struct AxisMap(double Origin, double Step)
{
    /// <summary>Rows alternate between two fields, which must not be mixed.</summary>
    public bool IsInterlaced { get; init; }

    /// <summary>The result's even rows come from the source's odd rows.</summary>
    public bool SwapsFields { get; init; }
}

/// <summary>For each result sample along one axis, the source samples that it is a weighted sum of. The edge sample repeats.</summary>
internal sealed class AxisTaps
{
    private const double Exact = 1e-6;

    public AxisTaps(AxisMap map, int sourceLength, int resultLength, ResamplingKernel kernel)
    {
        Spacing = map.IsInterlaced && sourceLength > 1 ? 2 : 1;
        int whole = (int)Math.Round(map.Origin);
        bool isShift = Math.Abs(map.Step - 1) < Exact && Math.Abs(map.Origin - whole) < Exact
            && (Spacing == 1 || int.IsOddInteger(whole) == map.SwapsFields);

        // To shrink, the kernel is widened, so that it also removes the detail that would alias.
        double widening = Math.Max(1, map.Step);
        int reach = isShift ? 1 : (int)Math.Ceiling((2 * kernel.Radius() * widening) - Exact);
        Count = Math.Min(reach, (sourceLength + Spacing - 1) / Spacing);
        (First, Weights) = (new int[resultLength], new float[resultLength * Count]);
        var weights = new double[Count];
        for (int i = 0; i < resultLength; i++)
        {
            int field = (i + (map.SwapsFields ? 1 : 0)) % Spacing, lastInField = (sourceLength - 1 - field) / Spacing;
            double centre = (map.Origin + (i * map.Step) - field) / Spacing;
            int start = isShift ? (int)Math.Round(centre) : (int)Math.Floor(centre - (kernel.Radius() * widening)) + 1;
            int first = Math.Max(0, Math.Min(start, lastInField + 1 - Count));
            Array.Clear(weights);
            for (int at = start; at < start + reach; at++)
                weights[Math.Clamp(at, 0, lastInField) - first] += kernel.Weight((at - centre) / widening);
            double total = weights.Sum();
            First[i] = (first * Spacing) + field;
            for (int tap = 0; tap < Count; tap++)
                Weights[(i * Count) + tap] = (float)(weights[tap] / total);
        }

        IsShift = isShift && whole >= 0 && whole + resultLength <= sourceLength;
    }

    public static AxisTaps None { get; } = new(new AxisMap(0, 1), 1, 0, ResamplingKernel.Bilinear);

    /// <summary>Taps for each result sample. In the shorter field of a tiny plane, the last lies outside and has no weight.</summary>
    public int Count { get; }

    /// <summary>Source samples from one tap to the next: two within a field.</summary>
    public int Spacing { get; }

    /// <summary>For each result sample, the source sample of its first tap.</summary>
    public int[] First { get; }

    /// <summary><see cref="Count"/> weights for each result sample.</summary>
    public float[] Weights { get; }

    /// <summary>The result is a run of the source's own samples.</summary>
    public bool IsShift { get; }
}

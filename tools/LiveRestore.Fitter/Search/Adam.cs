namespace LiveRestore.Fitter.Search;

/// <summary>Descends a noisy gradient, each value at its own pace (Kingma and Ba, 2015).</summary>
internal sealed class Adam(int count, float momentum = 0.9f)
{
    private const float Memory = 0.99f;

    private readonly float[] _mean = new float[count], _power = new float[count];
    private int _steps;

    /// <summary>Moves each value against its gradient, by about <paramref name="rate"/> at most.</summary>
    public void Step(Span<float> values, ReadOnlySpan<float> gradient, float rate)
    {
        _steps++;
        rate *= MathF.Sqrt(1 - MathF.Pow(Memory, _steps)) / (1 - MathF.Pow(momentum, _steps));
        for (int i = 0; i < values.Length; i++)
        {
            // The small terms keep an idle value's averages from sinking into the denormals, which are slow.
            _mean[i] = (momentum * _mean[i]) + ((1 - momentum) * gradient[i]) + 1e-30f;
            _power[i] = (Memory * _power[i]) + ((1 - Memory) * gradient[i] * gradient[i]) + 1e-20f;
            values[i] -= rate * _mean[i] / MathF.Sqrt(_power[i]);
        }
    }
}

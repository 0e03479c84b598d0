using LiveRestore.Analysis;

namespace LiveRestore.Filters;

/// <summary>
/// Chooses the margin that the corrections move within: none while the camera is steady, and enough for its shake otherwise. The margin
/// is a weighted mean of the last frames' needs, so it changes smoothly, returns to exactly zero, and forgets where the run began.
/// </summary>
internal sealed class MarginControl(StabilizerPlan plan)
{
    // A pan that starts and stops reverses once, and one wrong measurement twice.
    private const float SteadyReversals = 2, ShakyReversals = 4;

    private readonly float[] _needs = new float[plan.Ramp];
    private readonly float[] _weights = Parabola(plan.Ramp);

    public void Advance(Shake shake, bool startsShot)
    {
        float shaky = Math.Clamp((shake.Reversals - SteadyReversals) / (ShakyReversals - SteadyReversals), 0, 1);
        float need = shaky * plan.MarginFor(shake.Excursion);
        _needs.AsSpan(..^1).CopyTo(_needs.AsSpan(1));
        _needs.AsSpan(0, startsShot ? _needs.Length : 1).Fill(need);
    }

    /// <summary>The margin so many frames from now, if the need stays as it is.</summary>
    public float After(int frames)
    {
        float margin = 0;
        for (int age = 0; age < _needs.Length; age++)
            margin += _weights[age] * _needs[Math.Max(0, age - frames)];
        return margin;
    }

    // Of all weights that add up to one, these change the margin with the least acceleration.
    private static float[] Parabola(int length) =>
        [.. Enumerable.Range(0, length).Select(i => 6f * (i + 1) * (length - i) / (length * (length + 1) * (length + 2)))];
}

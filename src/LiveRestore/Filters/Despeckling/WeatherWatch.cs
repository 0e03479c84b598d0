using System.Numerics;

namespace LiveRestore.Filters;

/// <summary>
/// Describes the recent specks as a crowd, since one flake or drop alone looks just like dirt. In snow most of them are found again
/// along their paths; in rain they are streaks that all slant alike; and in both they are all brighter than the scene.
/// </summary>
internal sealed class WeatherWatch
{
    private const float Memory = 0.7f;

    // Added to each count, so that two or three specks are no crowd.
    private const float Prior = 3;

    // A speck is in flight if the neighbours show it to within this share of its contrast.
    private const float InFlight = 0.3f;

    private Crowd _bright, _dark;

    /// <summary>Adds a frame's measured specks, and gives each the features of the crowd that it belongs to.</summary>
    public void Describe(IReadOnlyList<Speck> specks)
    {
        _bright = _bright.Faded();
        _dark = _dark.Faded();
        foreach (Speck speck in specks.Where(speck => speck.IsMeasured && !speck.Plane.IsChroma))
        {
            ref Crowd crowd = ref speck.IsBright ? ref _bright : ref _dark;
            float flying = speck[SpeckFeature.FlightMismatchShare] < InFlight ? 1 : 0;
            crowd = new Crowd(crowd.Count + 1, crowd.Flying + flying, crowd.Orientation + speck.Orientation);
        }

        float all = _bright.Count + _dark.Count;
        foreach (Speck speck in specks)
        {
            Crowd crowd = speck.IsBright ? _bright : _dark;
            Vector2 orientation = crowd.Orientation / (crowd.Count + Prior);
            speck[SpeckFeature.CrowdInFlight] = 3 * crowd.Flying / (crowd.Count + Prior);
            speck[SpeckFeature.CrowdSteepness] = 3 * orientation.X;
            speck[SpeckFeature.SlantsLikeCrowd] = 3 * Vector2.Dot(speck.Orientation, orientation);
            speck[SpeckFeature.CrowdOfSameSign] = 2 * ((2 * crowd.Count) - all) / (all + Prior);
        }
    }

    public void Reset() => _bright = _dark = default;

    /// <summary>Running sums over the specks of one sign.</summary>
    private readonly record struct Crowd(float Count, float Flying, Vector2 Orientation)
    {
        // Zeroed once it is negligible, before it fades into denormal numbers, which are slow.
        public Crowd Faded() => Count < 1e-3f ? default : new(Memory * Count, Memory * Flying, Memory * Orientation);
    }
}

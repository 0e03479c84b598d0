using LiveRestore.Frames;

namespace LiveRestore.Filters.Refining;

/// <summary>A <see cref="Refining.Cascade"/>, and the way from its pictures to frames.</summary>
internal abstract class Refiner(Cascade cascade) : IDisposable
{
    public Cascade Cascade => cascade;

    /// <summary>Fills every plane of a frame with a moment after some passes. Moments are asked for in order.</summary>
    public abstract void Render(long moment, int passCount, Frame destination);

    public void Dispose() => cascade.Reset();
}

namespace LiveRestore.Pipeline;

/// <summary>
/// Finds for how long the chain's own thread may work on a frame alone. Sharing work costs processor time, in waking, in waiting and in
/// what tiles repeat, so the other threads join only when the frame would be late without them.
/// </summary>
internal sealed class ThreadThrift
{
    // Shares of the budget: the longest time alone, its growth on a frame with room, and the times that show room and want of it.
    private const double MostAlone = 0.5, Growth = 0.02, Roomy = 0.7, Tight = 0.8;

    // A budget longer than that of 30 frames a second may be there only to keep the quality, and says nothing of the frames' pace.
    private const double LongestBudgetMs = 27;

    public double AloneMs { get; private set; }

    /// <param name="frameMs">What the last frame took.</param>
    /// <param name="budgetMs">What it might take. Null if there is no such time, or if more threads could give a better picture.</param>
    public void Observe(double frameMs, double? budgetMs)
    {
        double budget = Math.Min(budgetMs ?? 0, LongestBudgetMs);
        double wanted = frameMs > Tight * budget ? AloneMs / 2 : frameMs < Roomy * budget ? AloneMs + (Growth * budget) : AloneMs;
        AloneMs = Math.Min(wanted, MostAlone * budget);
    }
}

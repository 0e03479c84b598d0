namespace LiveRestore.Networks;

/// <summary>
/// What a network's planes mean. A network corrects a guess: result = guess + residual + Σ gate × candidate, kept between two bounds.
/// It gives the residual and the gates. A candidate is an input plane, such as a neighbouring frame less the guess: choosing among
/// those takes far fewer weights than rebuilding them does.
/// </summary>
/// <param name="Features">The first input planes, which the convolutions see.</param>
/// <param name="Unseen">The planes after them, which are only candidates.</param>
/// <param name="Candidates">For each row of results in a row of sites, the input planes that are gated into it; as many for each.</param>
internal sealed record NetworkLayout(int Features, int Unseen, int[][] Candidates)
{
    /// <summary>A gate lies between plus and minus this.</summary>
    public const int GateLimit = 2;

    public int Results => Candidates.Length;

    public int Gates => Candidates[0].Length;

    public int InputPlanes => GuessPlane(Results);

    /// <summary>Each result's residual and gates, and a spare plane if they are an odd number.</summary>
    public int OutputPlanes => (ResidualPlane(Results) + 1) & ~1;

    /// <summary>The input plane of a result's guess. Its lower and its upper bound follow.</summary>
    public int GuessPlane(int result) => Features + Unseen + (3 * result);

    /// <summary>The output plane of a result's residual. Its gates follow.</summary>
    public int ResidualPlane(int result) => result * (1 + Gates);
}

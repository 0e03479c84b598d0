namespace LiveRestore.Filters;

/// <summary>The kinds of noise that <see cref="NoiseStage"/> makes.</summary>
public enum NoiseKind
{
    /// <summary>White and normal.</summary>
    Gaussian,

    /// <summary>Density (2/b)(z − a)·exp(−(z − a)²/b) from a upwards.</summary>
    Rayleigh,

    /// <summary>Gamma, with rate a and whole shape b.</summary>
    Erlang,

    /// <summary>Rate a.</summary>
    Exponential,

    /// <summary>Even from a to b.</summary>
    Uniform,

    /// <summary>Samples turned white or black.</summary>
    SaltPepper,

    /// <summary>The shot noise of counting photons.</summary>
    Poisson,

    /// <summary>Sine waves across the picture.</summary>
    Periodic,

    /// <summary>Smeared over neighbouring pixels, and stronger where the picture is bright.</summary>
    Camera,
}

/// <summary>Adds noise that depends only on the seed and the frame's number.</summary>
[Stage("noise", "Adds seeded, repeatable noise", Purpose = StagePurpose.Degrade, Suits = "making test footage")]
public sealed record NoiseStage : VectorizedStage
{
    /// <summary>The distribution.</summary>
    [Parameter("The distribution")]
    public NoiseKind Kind { get; init; }

    /// <summary>The standard deviation; of camera noise, at mid grey.</summary>
    [Parameter("Standard deviation; of camera noise, at mid grey", Unit = "levels", Min = 0, Max = 255,
        Automatic = "10, or what a and b give")]
    public double? Sigma { get; init; }

    /// <summary>The mean.</summary>
    [Parameter("Mean", Unit = "levels", Min = -255, Max = 255, Automatic = "0, or what a and b give")]
    public double? Mean { get; init; }

    /// <summary>The lowest value of Rayleigh and uniform noise; the rate of Erlang and exponential noise.</summary>
    [Parameter("Lowest value (rayleigh, uniform) or rate (erlang, exponential)", Min = -1000, Max = 1000, Automatic = "follows sigma")]
    public double? A { get; init; }

    /// <summary>The spread of Rayleigh noise, the shape of Erlang noise, the highest value of uniform noise.</summary>
    [Parameter("Spread (rayleigh), shape (erlang) or highest value (uniform)", Min = -1000, Max = 100_000,
        Automatic = "follows sigma; a shape of 2")]
    public double? B { get; init; }

    /// <summary>The probability that a sample turns white.</summary>
    [Parameter("Probability that a sample turns white (salt-pepper)", Min = 0, Max = 1, Automatic = "0.05, or 0 if pepper is given")]
    public double? Salt { get; init; }

    /// <summary>The probability that a sample turns black.</summary>
    [Parameter("Probability that a sample turns black (salt-pepper)", Min = 0, Max = 1, Automatic = "0.05, or 0 if salt is given")]
    public double? Pepper { get; init; }

    /// <summary>The photons that a white pixel counts.</summary>
    [Parameter("Photons that a white pixel counts (poisson)", Min = 1, Max = 100_000, Automatic = "255")]
    public double? Photons { get; init; }

    /// <summary>The frequencies of periodic noise.</summary>
    [Parameter("Frequency of each wave in cycles per frame (periodic)", Unit = "DOWN/ACROSS,...",
        Automatic = "one wave, 8 px long each way")]
    public Frequencies? Points { get; init; }

    /// <summary>The amplitude of each wave.</summary>
    [Parameter("Amplitude of each wave (periodic)", Unit = "levels", Min = 0, Max = 255, Automatic = "20")]
    public double? Amplitude { get; init; }

    /// <summary>The same seed gives the same noise.</summary>
    [Parameter("The same seed gives the same noise")]
    public int Seed { get; init; }

    internal double SigmaOrDefault => Sigma ?? 10;

    internal (double Salt, double Pepper) Impulses => (Salt ?? (Pepper is null ? 0.05 : 0), Pepper ?? (Salt is null ? 0.05 : 0));

    internal override FrameFilter CreateFilter<V>(FilterContext context) => Kind switch
    {
        NoiseKind.SaltPepper => new SaltPepperNoise<V>(this, context),
        NoiseKind.Poisson => new PoissonNoise<V>(this, context),
        NoiseKind.Periodic => new PeriodicNoise<V>(this, context),
        NoiseKind.Camera => new CameraNoise<V>(this, context),
        _ => new AdditiveNoise<V>(this, context),
    };

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        string[] taken = Kind switch
        {
            NoiseKind.Gaussian => ["sigma", "mean"],
            NoiseKind.Exponential => ["sigma", "mean", "a"],
            NoiseKind.SaltPepper => ["salt", "pepper"],
            NoiseKind.Poisson => ["photons"],
            NoiseKind.Periodic => ["points", "amplitude"],
            NoiseKind.Camera => ["sigma"],
            _ => ["sigma", "mean", "a", "b"],
        };
        string? stray = Definition.ChangedValues(this).Select(pair => pair.Key)
            .Except([.. taken, "kind", "seed", "budget", "from", "to"]).FirstOrDefault();
        string? fault = Kind switch
        {
            _ when stray is not null => $"takes {string.Join(", ", taken)} and seed, not {stray}. Leave it out, or choose another kind",
            NoiseKind.SaltPepper when Impulses.Salt + Impulses.Pepper > 1 => "needs salt and pepper that sum to at most 1",
            NoiseKind.Rayleigh when B < 0 => "needs a spread b of at least 0",
            NoiseKind.Erlang or NoiseKind.Exponential when A < 0.001 => "needs a rate a of at least 0.001",
            NoiseKind.Erlang when B is { } shape && (shape is < 1 or > 1000 || !double.IsInteger(shape)) =>
                "needs a whole shape b from 1 to 1000",
            NoiseKind.Uniform when A.HasValue != B.HasValue || A > B => "needs both a and b, with a no more than b, or neither",
            _ when Sigma is not null && (Kind == NoiseKind.Rayleigh ? B : A) is not null =>
                "takes its spread from sigma or from a and b. Give one",
            _ => null,
        };
        if (fault is not null)
            throw new InvalidStageException($"noise: kind={Spelling.Kebab(Kind.ToString())} {fault}.");
    }
}

using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>A stage that applies or undoes a blur. Exactly one of the models is given.</summary>
public abstract record KnownBlurStage : VectorizedStage
{
    private const double LongestMotion = 500;
    private const double LargestShift = 0.5;

    private protected KnownBlurStage()
    {
    }

    /// <summary>The path of a measured kernel: a table or an image, with its centre in the middle.</summary>
    [Parameter("The blur as a measured kernel: CSV or an image, centre in the middle", IsFile = true)]
    public string? Psf { get; init; }

    /// <summary>The standard deviation of a Gaussian blur, in pixels.</summary>
    [Parameter("The blur as a Gaussian of this deviation: a soft lens, or upscaling", Unit = "px", Min = 0.1, Max = 60)]
    public double? Gaussian { get; init; }

    /// <summary>The radius of a disc of defocus, in pixels.</summary>
    [Parameter("The blur as a disc of this radius: a lens out of focus", Unit = "px", Min = 0.1, Max = 250)]
    public double? Defocus { get; init; }

    /// <summary>A uniform line about the centre.</summary>
    [Parameter("The blur as a line in pixels, 0 degrees right and 90 up: a pan", Unit = "LENGTH@DEGREES")]
    public MotionBlur? Motion { get; init; }

    /// <summary>One-sided motion, in fractions of the frame.</summary>
    [Parameter("The blur as one-sided motion, in fractions of the frame", Unit = "DOWN/ACROSS")]
    public ShiftBlur? Shift { get; init; }

    /// <summary>The constant K of atmospheric turbulence.</summary>
    [Parameter("The blur as turbulent air: 0.0025 is severe, 0.001 mild, 0.00025 low", Min = 0, Max = 0.1)]
    public double? Turbulence { get; init; }

    /// <summary>A kernel that another stage has found, in place of any model.</summary>
    internal KernelMatrix? Found { get; init; }

    /// <summary>One worker for each colour plane. Planes of one size and blur share what <paramref name="prepare"/> makes.</summary>
    internal T[] ForEachPlane<T>(FilterContext context, Func<Blur, int, int, T> prepare)
    {
        FrameFormat format = context.Format;
        int rowStep = context.Field is null ? 1 : 2;
        Blur whole = Describe(format.Width, format.Height * rowStep, context.Host);
        T first = prepare(whole.Subsampled(1, rowStep), format.Width, format.Height);
        T others = format.IsChroma(1) && format.ChromaShiftX + format.ChromaShiftY > 0
            ? prepare(
                whole.Subsampled(1 << format.ChromaShiftX, rowStep << format.ChromaShiftY), format.PlaneWidth(1), format.PlaneHeight(1))
            : first;
        return [first, .. Enumerable.Repeat(others, format.ColorPlaneCount - 1)];
    }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        int models = new object?[] { Psf, Gaussian, Defocus, Motion, Shift, Turbulence }.Count(model => model is not null);
        if (models != 1)
        {
            throw Refuse($"{(models == 0 ? "name the blur with" : "give only")} one of psf=FILE, gaussian=SIGMA, defocus=RADIUS, "
                + "motion=LENGTH@DEGREES, shift=DOWN/ACROSS and turbulence=K");
        }

        if (Motion is { } motion && !(motion.Length is > 0 and <= LongestMotion && double.IsFinite(motion.Degrees)))
            throw Refuse($"motion needs a length above 0 and up to {LongestMotion} pixels, not '{motion}'");
        if (Shift is { } shift && !(Math.Max(Math.Abs(shift.Down), Math.Abs(shift.Across)) <= LargestShift))
            throw Refuse($"shift takes fractions of the frame up to a half either way, not '{shift}'. For pixels, use motion");
    }

    private protected InvalidStageException Refuse(string cause) => new($"{Definition.Name}: {cause}.");

    private Blur Describe(int width, int height, FilterHost host) => this switch
    {
        { Found: { } kernel } => new KernelBlur(kernel.Normalized().Trimmed()),
        { Psf: { } path } => new KernelBlur(KernelFile.Read(path, host.ReadImage).Normalized().Trimmed()),
        { Gaussian: { } sigma } => new KernelBlur(BlurKernels.Gaussian(sigma)),
        { Defocus: { } radius } => new KernelBlur(BlurKernels.Defocus(radius)),
        { Motion: { } motion } => new KernelBlur(BlurKernels.Motion(motion)),
        { Shift: { } shift } => FormulaBlur.Shift(shift, width, height),
        _ => FormulaBlur.Turbulence(Turbulence.GetValueOrDefault(), width, height),
    };
}

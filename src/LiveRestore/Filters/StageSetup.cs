using System.Drawing;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>A stage's description of one input, checked, with what follows from it for whoever runs the stage.</summary>
internal sealed class StageSetup
{
    /// <exception cref="LiveRestoreException">The stage cannot work on this input, or its output is past the limits.</exception>
    public StageSetup(Stage stage, StageInput input)
    {
        StageDescription whole = stage.Describe(input);
        (Input, FrameFormat from, FrameFormat to) = (input.Stream, input.Stream.Frame, whole.Output.Frame);
        to.Validate();

        // A stage that changes the size need not know that players guess the matrix from it.
        if ((to.Model, to.Matrix) == (from.Model, from.Matrix))
            whole = whole with { Output = whole.Output with { Frame = to with { Matrix = from.Resized(to.Width, to.Height).Matrix } } };
        Reshapes = whole.Output != Input;
        if (Reshapes && (stage.From ?? stage.To) is not null)
            throw stage.Definition.TakesNoRange();
        SplitsFields = !Reshapes && !whole.TakesWholeFrames
            && from.FieldOrder != FieldOrder.Progressive && from.PlaneHeight(from.ColorPlaneCount - 1) > 1;
        Description = SplitsFields
            ? stage.Describe(input with { Stream = FieldFilter.FieldOf(Input) }) with { Output = Input, InputArea = null }
            : whole;
        RateFactor = whole.Output.AssumedFrameRate * Input.AssumedFrameRate.Inverse;
        Resizes = (from.Width, from.Height) != (to.Width, to.Height);
        InputArea = Description.InputArea ?? Areas.AllOf(from);
        Keeps = Description.Keeps
            & ~(Resizes || InputArea != Areas.AllOf(from) ? FactKinds.Motion : 0)
            & ~(ChangesRate ? FactKinds.Motion | FactKinds.Repeats : 0);
    }

    public StreamFormat Input { get; }

    public StageDescription Description { get; }

    public StreamFormat Output => Description.Output;

    /// <summary>The output differs from the input, so frames cannot go round the stage.</summary>
    public bool Reshapes { get; }

    public bool Resizes { get; }

    public bool SplitsFields { get; }

    /// <summary>Results for each frame, on average.</summary>
    public Rational RateFactor { get; }

    public bool ChangesRate => RateFactor != Rational.One;

    public RectangleF InputArea { get; }

    public FactKinds Keeps { get; }
}

/// <summary>Rectangles of a picture, in its pixels.</summary>
internal static class Areas
{
    public static RectangleF AllOf(FrameFormat format) => new(0, 0, format.Width, format.Height);

    /// <summary>Where a part of a picture lies in the source, of which the whole picture shows <paramref name="shown"/>.</summary>
    public static RectangleF InSource(this RectangleF part, FrameFormat picture, RectangleF shown)
    {
        float across = shown.Width / picture.Width, down = shown.Height / picture.Height;
        return new RectangleF(shown.X + (part.X * across), shown.Y + (part.Y * down), part.Width * across, part.Height * down);
    }
}

using System.Drawing;
using LiveRestore.Frames;

namespace LiveRestore.Filters;

/// <summary>What some stages in a row make of an input, and what they need for that: the sum of their descriptions.</summary>
public sealed class ChainDescription
{
    /// <summary>Asks each stage. One that <see cref="Stage.IsUndecided"/> answers as it stands: see <see cref="StageDecisions"/>.</summary>
    /// <exception cref="LiveRestoreException">A stage cannot work on what it would be given.</exception>
    public ChainDescription(IEnumerable<Stage> stages, StageInput input)
    {
        (Input, Output, InputArea) = (input.Stream, input.Stream, Areas.AllOf(input.Stream.Frame));
        List<StageSetup> setups = [];
        foreach (Stage stage in stages)
        {
            var setup = new StageSetup(stage, input with { Stream = Output });
            double inputFramesEach = (Input.AssumedFrameRate * Output.AssumedFrameRate.Inverse).Value;
            Delay += (int)Math.Ceiling(setup.Description.Delay * inputFramesEach);
            History += (int)Math.Ceiling(setup.Description.History * inputFramesEach);
            InputArea = setup.InputArea.InSource(Output.Frame, InputArea);
            Output = setup.Output;
            setups.Add(setup);
        }

        Setups = setups;
    }

    /// <summary>What the first stage is given.</summary>
    public StreamFormat Input { get; }

    /// <summary>What the last stage gives. Writers, recorders and views are opened for this.</summary>
    public StreamFormat Output { get; }

    /// <summary>How many later frames of the input a result waits for.</summary>
    public int Delay { get; }

    /// <summary>How many frames of the input the chain must have seen before its results are nearly those of an unbroken run.</summary>
    public int History { get; }

    /// <summary>How long those frames last at the input's nominal rate. Half a frame more allows for times that were rounded.</summary>
    public TimeSpan WarmUp => History == 0 ? TimeSpan.Zero : Input.AssumedFrameRate.Inverse.Times((2L * History) + 1) / 2;

    /// <summary>The part of the input, in its pixels, that the output shows.</summary>
    public RectangleF InputArea { get; }

    internal IReadOnlyList<StageSetup> Setups { get; }

    /// <summary>Whether a stage is one of a run that passes 16 bits along, since one that is not its first amplifies.</summary>
    internal bool IsWide(int index)
    {
        if (index >= Setups.Count || !KeepsFractions(index))
            return false;
        int first = index;
        while (first > 0 && KeepsFractions(first - 1))
            first--;
        return Enumerable.Range(first + 1, Setups.Count - first - 1).TakeWhile(KeepsFractions).Any(i => Setups[i].Description.Amplifies);

        bool KeepsFractions(int i) => Setups[i].Description.KeepsFractions;
    }
}

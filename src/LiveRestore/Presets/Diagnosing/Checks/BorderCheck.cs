using LiveRestore.Analysis;
using LiveRestore.Filters;
using LiveRestore.Frames;

namespace LiveRestore.Presets;

/// <summary>Looks for black borders and a tape's ragged lower lines, as <c>crop</c> does.</summary>
internal sealed class BorderCheck : Check<BorderFinder>
{
    // Neighbouring frames tell the same.
    private const int MeasuredEvery = 3;

    protected override BorderFinder Measure(IReadOnlyList<Frame> run)
    {
        var finder = new BorderFinder(run[0].Format);
        for (int i = 0; i < run.Count; i += MeasuredEvery)
            finder.Add(run[i]);
        return finder;
    }

    protected override Verdict Conclude(IReadOnlyList<BorderFinder> readings, FrameFormat format)
    {
        var all = new BorderFinder(format);
        foreach (BorderFinder run in readings)
            all.Add(run);
        FrameBorders found = all.Result();

        // An odd number of rows off the top would swap the fields, which a file may have without saying so.
        found = found with { Top = found.Top + (found.Top % 2) };
        object json = new { borders = new { found.Left, found.Right, found.Top, found.Bottom, found.RaggedRows } };
        if (found.IsEmpty)
            return new("Borders", "None.", json);

        string text = $"{found.Left} px on the left, {found.Right} on the right, {found.Top} at the top and {found.Bottom} at the bottom"
            + (found.RaggedRows > 0 ? ", where the lines are ragged." : ".");
        string summary = found.RaggedRows > 0 ? "The picture has a ragged lower edge, as on a tape." : "The picture has black borders.";
        return new("Borders", text, json, new Finding(DamageKind.Borders, summary, new CropStage().Removing(found)) { Reshapes = true });
    }
}

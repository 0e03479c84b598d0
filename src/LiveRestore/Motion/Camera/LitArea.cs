using System.Drawing;
using LiveRestore.Simd;

namespace LiveRestore.Motion;

/// <summary>What is left of a picture without the black lines at its edges. A border stays put while the camera moves.</summary>
internal static class LitArea
{
    private const int Probes = 24, Darkest = 26 * WordPlanes.Level;

    // A border fades into the picture over a few samples.
    private const int Fade = 2;

    public static Rectangle Of(MarginPlane<short> plane)
    {
        (int width, int height) = (plane.Width, plane.Height);
        return Rectangle.FromLTRB(
            DarkLines(width, (line, i) => plane[line, Probe(i, height)]),
            DarkLines(height, (line, i) => plane[Probe(i, width), line]),
            width - DarkLines(width, (line, i) => plane[width - 1 - line, Probe(i, height)]),
            height - DarkLines(height, (line, i) => plane[Probe(i, width), height - 1 - line]));
    }

    private static int Probe(int index, int length) => ((2 * index) + 1) * length / (2 * Probes);

    private static int DarkLines(int lines, Func<int, int, short> probe)
    {
        for (int line = 0; line < lines * 2 / 5; line++)
        {
            for (int i = 0; i < Probes; i++)
            {
                if (probe(line, i) > Darkest)
                    return line == 0 ? 0 : line + Fade;
            }
        }

        // Black so far in is a dark scene.
        return 0;
    }
}

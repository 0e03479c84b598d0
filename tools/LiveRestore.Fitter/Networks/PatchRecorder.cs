using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;

namespace LiveRestore.Fitter.Networks;

/// <summary>One example, in words, with its channels last.</summary>
/// <param name="Features">By row, site and channel, with the network's halo.</param>
/// <param name="Candidates">What each output is multiplied by, by row, site and output channel: 1 for a residual.</param>
/// <param name="Wanted">The truth less the guess, by row, site, result and the site's two samples.</param>
internal sealed record TrainingPatch(short[] Features, short[] Candidates, short[] Wanted)
{
    /// <summary>The sites of results along each side.</summary>
    public const int Side = 28;
}

/// <summary>
/// Stands in for one network within the library's own cascade, and cuts examples from the inputs that it would get. So a network is
/// trained on exactly what it will see, the earlier passes' faults and the motion's included.
/// </summary>
internal sealed class PatchRecorder(NetworkDesign design, INetworkRunner others, Random random) : INetworkRunner
{
    private const int Side = TrainingPatch.Side, Stride = 256;
    private const double ChromaShare = 0.06;

    // Of some places, the one with the largest error is taken: bare places teach little.
    private const int PlacesTried = 3;

    private Frame? _truth;
    private int _plane;

    public List<TrainingPatch> Patches { get; } = [];

    public NetworkLayout? Layout { get; private set; }

    /// <summary>Names the truth for the next result, whose planes then come in order. Null records nothing of it.</summary>
    public void Expect(Frame? truth) => (_truth, _plane) = (truth, 0);

    public void Run(string network, INetworkRows rows)
    {
        if (!network.StartsWith(design.Name.Split('.')[0], StringComparison.Ordinal))
        {
            others.Run(network, rows);
            return;
        }

        int plane = _plane++;
        if (network != design.Name || _truth is null || (plane > 0 && !random.Sometimes(ChromaShare)))
            return;
        Layout = rows.Layout;
        (int Left, int Top) place = Enumerable.Range(0, random.Next(1, PlacesTried + 1))
            .Select(_ => (Left: 2 * random.Next((rows.Destination.Width / 2) - Side + 1), Top: random.Next(rows.Height - Side + 1)))
            .MaxBy(place => Error(rows, _truth[plane], place.Left, place.Top));
        Patches.Add(Cut(rows, _truth[plane], place.Left, place.Top));
    }

    private static long Error(INetworkRows rows, Plane truth, int left, int top)
    {
        Span<short> planes = stackalloc short[rows.Layout.InputPlanes * Stride];
        long sum = 0;
        for (int row = top + 2; row < top + Side; row += 4)
        {
            rows.Read(row, left, 2 * Side, planes, Stride);
            ReadOnlySpan<byte> wanted = truth.Row<byte>(rows.DestinationRow(row, 0))[left..];
            for (int x = 0; x < 2 * Side; x++)
                sum += Math.Abs((wanted[x] * WordPlanes.Level) - planes[(rows.Layout.GuessPlane(0) * Stride) + x]);
        }

        return sum;
    }

    private TrainingPatch Cut(INetworkRows rows, Plane truth, int left, int top)
    {
        (NetworkLayout layout, int haloRows, int haloSamples) = (rows.Layout, design.HaloRows, 2 * design.HaloColumns);
        int samples = (2 * Side) + (2 * haloSamples), results = Side * Side * 2 * layout.Results;
        var patch = new TrainingPatch(
            new short[(Side + (2 * haloRows)) * samples * layout.Features], new short[Side * Side * 2 * layout.OutputPlanes],
                new short[results]);
        Span<short> planes = stackalloc short[layout.InputPlanes * Stride];
        (int feature, int candidate, int wanted) = (0, 0, 0);
        for (int row = top - haloRows; row < top + Side + haloRows; row++)
        {
            rows.Read(row, left - haloSamples, samples, planes, Stride);
            for (int x = 0; x < samples; x += 2)
            {
                for (int plane = 0; plane < layout.Features; plane++)
                    CopySite(planes, plane, x, patch.Features, ref feature);
                if (row < top || row >= top + Side || x < haloSamples || x >= samples - haloSamples)
                    continue;
                for (int result = 0; result < layout.Results; result++)
                {
                    patch.Candidates.AsSpan(candidate, 2).Fill(ConvolutionLayer.ActivationOne);
                    candidate += 2;
                    foreach (int plane in layout.Candidates[result])
                        CopySite(planes, plane, x, patch.Candidates, ref candidate);
                    for (int i = x; i < x + 2; i++)
                    {
                        int right = truth[left - haloSamples + i, rows.DestinationRow(row, result)] * WordPlanes.Level;
                        patch.Wanted[wanted++] = (short)(right - planes[(layout.GuessPlane(result) * Stride) + i]);
                    }
                }

                candidate += 2 * (layout.OutputPlanes - layout.ResidualPlane(layout.Results));
            }
        }

        return patch;
    }

    private static void CopySite(ReadOnlySpan<short> planes, int plane, int x, short[] to, ref int at)
    {
        to[at++] = planes[(plane * Stride) + x];
        to[at++] = planes[(plane * Stride) + x + 1];
    }
}

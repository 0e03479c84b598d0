using LiveRestore.Fitter.Corpus;
using LiveRestore.Frames;
using LiveRestore.Motion;
using LiveRestore.Networks;
using LiveRestore.Weights;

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
    private const int Side = TrainingPatch.Side, Stride = 256, PatchesPerPlane = 4;
    private const double ChromaShare = 0.06;

    // Of some places, the one with the largest error is taken: bare places teach little.
    private const int PlacesTried = 3;

    private Frame? _truth;
    private int _plane;

    public List<TrainingPatch> Patches { get; } = [];

    public NetworkLayout? Layout { get; private set; }

    /// <summary>If these have the network, it runs too, since its pass reads its results. Otherwise the result is the guess.</summary>
    public WeightTable Weights { get; init; } = WeightTable.Empty;

    /// <summary>Names the truth for the next result, whose planes then come in order. Null records nothing of it.</summary>
    public void Expect(Frame? truth) => (_truth, _plane) = (truth, 0);

    public void Run(string network, INetworkRows rows)
    {
        if (!network.StartsWith(design.Name.Split('.')[0], StringComparison.Ordinal))
        {
            others.Run(network, rows);
            return;
        }

        if (ConvolutionalNetwork.IsIn(Weights, network, design.Shapes(rows.Layout)))
            others.Run(network, rows);
        else
            CopyGuess(rows);

        int plane = _plane++;
        if (network != design.Name || _truth is null || (plane > 0 && !random.Sometimes(ChromaShare)))
            return;
        Layout = rows.Layout;
        for (int i = 0; i < PatchesPerPlane; i++)
        {
            (int Left, int Top)[] places = [.. Enumerable.Range(0, random.Next(1, PlacesTried + 1))
                .Select(_ => (2 * random.Next((rows.Destination.Width / 2) - Side + 1), random.Next(rows.Height - Side + 1)))];
            (int left, int top) = places.MaxBy(place => Error(rows, _truth[plane], place.Left, place.Top));
            Patches.Add(Cut(rows, _truth[plane], left, top));
        }
    }

    private static void CopyGuess(INetworkRows rows)
    {
        int width = rows.Destination.Width, stride = width + Stride;
        short[] planes = new short[rows.Layout.InputPlanes * stride];
        for (int row = 0; row < rows.Height; row++)
        {
            rows.Read(row, 0, width, planes, stride);
            for (int result = 0; result < rows.Layout.Results; result++)
            {
                Span<short> destination = rows.Destination.Row(rows.DestinationRow(row, result));
                planes.AsSpan(rows.Layout.GuessPlane(result) * stride, width).CopyTo(destination);
            }
        }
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

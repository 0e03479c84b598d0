using LiveRestore.Frames;
using LiveRestore.Media;
using LiveRestore.Web.Pictures;

namespace LiveRestore.EndToEnd.Tests.App;

public sealed class ToneMappingTests
{
    // Signals from BT.2408's table of reference levels: an 18% grey card is 26 cd/m², and diffuse white 203.
    [Theory]
    [InlineData(TransferFunction.Pq, 0, 0)]
    [InlineData(TransferFunction.Pq, 0.38, 108)]
    [InlineData(TransferFunction.Pq, 0.58, 226)]
    [InlineData(TransferFunction.Pq, 1, 255)]
    [InlineData(TransferFunction.Hlg, 0.38, 108)]
    [InlineData(TransferFunction.Hlg, 0.75, 226)]
    [InlineData(TransferFunction.Hlg, 1, 255)]
    public void GreysKeepTheirPlace(TransferFunction transfer, double signal, int expected) =>
        Assert.All(Show(transfer, null, (int)Math.Round(64 + (876 * signal)), 512, 512), shown => Assert.InRange(shown - expected, -2, 2));

    // BT.709's red at a quarter of white, in BT.2020's primaries and matrix.
    [Fact]
    public void AWideGamutsColoursKeepTheirSaturation()
    {
        double[] red = [0.6274, 0.0691, 0.0164], signal = [.. red.Select(share => Math.Pow(0.25 * share, 1 / 2.4))];
        double luma = (0.2627 * signal[0]) + (0.678 * signal[1]) + (0.0593 * signal[2]);
        int[] shown = Show(
            TransferFunction.Gamma, ColorPrimaries.Bt2020, (int)Math.Round(64 + (876 * luma)),
            (int)Math.Round(512 + (896 * (signal[2] - luma) / 1.8814)), (int)Math.Round(512 + (896 * (signal[0] - luma) / 1.4746)));
        Assert.InRange(shown[0], 141, 145);
        Assert.All(shown[1..], rest => Assert.InRange(rest, 0, 10));
    }

    private static int[] Show(TransferFunction transfer, ColorPrimaries? primaries, params int[] samples)
    {
        FrameFormat format = FrameFormat.Yuv420(2, 2, bitDepth: 10) with { Matrix = ColorMatrix.Bt2020 };
        using Frame bare = new FramePool().Rent(format), frame = bare.Lease(new StreamFormat(format) { Transfer = transfer });
        for (int plane = 0; plane < 3; plane++)
        {
            for (int y = 0; y < frame[plane].Height; y++)
                frame[plane].Row<ushort>(y).Fill((ushort)samples[plane]);
        }

        using Frame shown = new ToneMapper(primaries).ToStandard(frame);
        return [shown[0][1, 1], shown[1][1, 1], shown[2][1, 1]];
    }
}

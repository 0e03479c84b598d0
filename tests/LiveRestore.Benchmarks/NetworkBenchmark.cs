using System.Runtime.CompilerServices;
using LiveRestore.Filters;
using LiveRestore.Filters.Fields;
using LiveRestore.Filters.Refining;
using LiveRestore.Filters.Upscaling;
using LiveRestore.Frames;
using LiveRestore.Networks;
using LiveRestore.Simd;
using LiveRestore.Tests.Support;

namespace LiveRestore.Benchmarks;

/// <summary>
/// The multiply-adds a second of each convolutional network on one thread, beside a loop that does nothing else. The time includes making
/// the inputs and applying the results; the count is that of plain convolutions, and leaves out the tiles' halos.
/// </summary>
internal sealed class NetworkBenchmark : IBenchmark
{
    private const int PeakRounds = 100_000, PeakSums = 12;

    public string Name => "networks";

    public void Run(TextWriter markdown, string only)
    {
        VectorWidth[] widths = [.. Enum.GetValues<VectorWidth>().Where(bits => bits <= Cpu.WidestVector).OrderDescending()];
        string columns = string.Concat(widths.Select(bits => $" {(int)bits}-bit, G/s | of peak |"));
        markdown.WriteLine($"| Network | Multiply-adds a site | Really done |{columns}");
        markdown.WriteLine($"| --- | ---: | ---: |{string.Concat(widths.Select(_ => " ---: | ---: |"))}");
        var rates = widths.SelectMany(bits => bits switch
        {
            VectorWidth.Bits512 => Measure<Words512>(bits, only),
            VectorWidth.Bits256 => Measure<Words256>(bits, only),
            _ => Measure<Words128>(bits, only),
        }).ToArray();
        foreach (var network in rates.GroupBy(rate => (rate.Network, rate.PerSite, rate.Done)))
        {
            string cells = string.Concat(network.Select(rate => $" {rate.Own:F0} | {100 * rate.Own / rate.Peak:F0}% |"));
            markdown.WriteLine($"| `{network.Key.Network}` | {network.Key.PerSite} | {network.Key.Done} |{cells}");
        }

        string peaks =
            string.Concat(rates.GroupBy(rate => rate.Bits).Select(width => $" {Timing.Median(width.Select(rate => rate.Peak)):F0} | |"));
        markdown.WriteLine($"| the peak | | |{peaks}");
    }

    private static List<Rate> Measure<W>(VectorWidth bits, string only) where W : struct, IWords<W>
    {
        using var host = new FilterHost(1) { VectorWidth = bits };
        var timer = new TimedRunner<W>(host, only);
        FrameFormat format = TestFrames.Gray(720, 288);
        using Refiner deinterlacer = Deinterlacer.Create(format, host, timer);
        using Refiner upscaler = Upscaler.Create(new(format with { Width = 360, Height = 144 }), host, timer);
        (Frame large, Frame small) = (TestFrames.Scene(format), TestFrames.Scene(format with { Width = 360, Height = 144 }));
        for (int time = 0; time < 4; time++)
        {
            deinterlacer.Cascade.Add(large, time % 2);
            upscaler.Cascade.Add(small);
        }

        deinterlacer.Cascade.Result(0, passCount: 3);
        upscaler.Cascade.Result(0, passCount: 3);
        return timer.Rates;
    }

    // Independent sums, enough to hide the latency. Each feeds its own product, or the compiler would take those out of the loop.
    [MethodImpl(Kernel.Hot)]
    private static int Peak<W>(W weight) where W : struct, IWords<W>
    {
        W a = weight, b = a + weight, c = b + weight, d = c + weight, e = d + weight, f = e + weight;
        W g = f + weight, h = g + weight, i = h + weight, j = i + weight, k = j + weight, l = k + weight;
        for (int round = 0; round < PeakRounds; round++)
        {
            (a, b, c) = (W.AddProducts(a, a, weight), W.AddProducts(b, b, weight), W.AddProducts(c, c, weight));
            (d, e, f) = (W.AddProducts(d, d, weight), W.AddProducts(e, e, weight), W.AddProducts(f, f, weight));
            (g, h, i) = (W.AddProducts(g, g, weight), W.AddProducts(h, h, weight), W.AddProducts(i, i, weight));
            (j, k, l) = (W.AddProducts(j, j, weight), W.AddProducts(k, k, weight), W.AddProducts(l, l, weight));
        }

        return W.TotalOfProducts(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    // In billions of multiply-adds a second.
    private sealed record Rate(string Network, int PerSite, int Done, VectorWidth Bits, double Own, double Peak);

    private sealed class TimedRunner<W>(FilterHost host, string only) : INetworkRunner where W : struct, IWords<W>
    {
        private readonly NetworkRunner<W> _runner = new(host.Weights, host.Workers);

        public List<Rate> Rates { get; } = [];

        public void Run(string network, INetworkRows rows)
        {
            _runner.Run(network, rows);
            if (!network.Contains(only) || network == Deinterlacer.OneSidedNetwork || Rates.Exists(rate => rate.Network == network))
                return;
            var layers = ConvolutionalNetwork.Read(host.Weights, network);
            double[] ms = Timing.Medians(() => _runner.Run(network, rows), () => Peak(W.All((short)3)));
            double sites = rows.Height * rows.Destination.Width / 2.0;
            Rates.Add(new(network, layers.MultiplyAddsPerSite, layers.ProductsPerSite, host.VectorWidth,
                sites * layers.MultiplyAddsPerSite / ms[0] / 1e6, PeakRounds * PeakSums * W.Count / ms[1] / 1e6));
        }
    }
}

using LiveRestore.Simd;

namespace LiveRestore.Networks;

/// <summary>One job for a network: its inputs, which are made a row at a time as they are needed, and where its results go.</summary>
internal interface INetworkRows
{
    NetworkLayout Layout { get; }

    /// <summary>The plane that takes the results. A site is two of its columns wide and two of its rows high.</summary>
    MarginPlane<short> Destination { get; }

    /// <summary>Rows of sites.</summary>
    int Height { get; }

    /// <summary>The row of the destination that takes one of the results of a row of sites.</summary>
    int DestinationRow(int row, int result);

    /// <summary>Fills the input planes for a part of a row of sites, which may lie beyond the picture by a network's halo.</summary>
    /// <param name="row">The row of sites.</param>
    /// <param name="left">The first column of samples; even.</param>
    /// <param name="width">Samples to fill. It may be rounded up to a whole vector.</param>
    /// <param name="planes">Takes the planes of <see cref="Layout"/>. Several threads fill their own at once.</param>
    /// <param name="stride">Words from one plane to the next.</param>
    void Read(int row, int left, int width, Span<short> planes, int stride);
}

/// <summary>Runs networks by name. The trainer puts itself in the place of one, to record its inputs.</summary>
internal interface INetworkRunner
{
    void Run(string network, INetworkRows rows);
}

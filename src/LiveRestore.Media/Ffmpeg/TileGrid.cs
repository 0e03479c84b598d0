using static System.FormattableString;

namespace LiveRestore.Media.Ffmpeg;

/// <summary>A HEIC or AVIF photo that is stored as tiles, each a stream of its own.</summary>
/// <param name="Layout">What ffprobe says of the grid.</param>
internal sealed record TileGrid(Probed Layout)
{
    public (int Width, int Height) Size => (Whole(Layout, "width"), Whole(Layout, "height"));

    public int FirstStream => Whole(Tiles[0], "stream_index");

    /// <summary>The start of a filter graph: it lays the tiles side by side, and cuts off what sticks out.</summary>
    public string Filters
    {
        get
        {
            string inputs = string.Concat(Tiles.Select(tile => Invariant($"[0:{Whole(tile, "stream_index")}]")));
            string places = string.Join('|', Tiles.Select(tile => $"{tile["tile_horizontal_offset"]}_{tile["tile_vertical_offset"]}"));
            string stack = Tiles.Length > 1 ? Invariant($"xstack=inputs={Tiles.Length}:layout={places},") : "";
            (int left, int top) = (Whole(Layout, "horizontal_offset"), Whole(Layout, "vertical_offset"));
            return Invariant($"{inputs}{stack}crop={Size.Width}:{Size.Height}:{left}:{top}:exact=1");
        }
    }

    private Probed[] Tiles => Layout.List("subcomponents");

    /// <summary>The photo's own grid, not that of its depth map or thumbnail. Null if it has none.</summary>
    public static TileGrid? Of(Probed[] groups) => groups
        .Where(group => group["type"] == "Tile Grid" && group.Child("disposition")["default"] == "1")
        .SelectMany(group => group.List("components"))
        .Where(layout => layout.List("subcomponents").Length > 0)
        .Select(layout => new TileGrid(layout)).FirstOrDefault();

    public bool Has(Probed stream) => Tiles.Any(tile => Whole(tile, "stream_index") == stream.Index);

    private static int Whole(Probed probed, string key) => (int)(probed.Number(key) ?? 0);
}

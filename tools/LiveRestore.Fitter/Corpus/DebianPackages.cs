using System.IO.Compression;

namespace LiveRestore.Fitter.Corpus;

/// <summary>Gets footage from Debian's packages. A package is unpacked into a cache, and never installed.</summary>
internal sealed class DebianPackages(string cache)
{
    private readonly Lock _unpacking = new();

    public static string UsualCache =>
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "liverestore-fit");

    /// <summary>The path of one of a package's files, decompressed if it ends in .gz.</summary>
    public string Locate(string package, string file)
    {
        lock (_unpacking)
        {
            string folder = Path.Combine(cache, "packages", package), path = Path.Combine(folder, file);
            if (!File.Exists(path))
            {
                Directory.CreateDirectory(folder);
                Programs.Run("apt-get", ["download", package], folder: folder);
                string archive = Directory.GetFiles(folder, "*.deb")[0];
                Programs.Run("dpkg-deb", ["--extract", archive, folder]);
                File.Delete(archive);
            }

            if (!path.EndsWith(".gz", StringComparison.Ordinal))
                return path;
            using var packed = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
            using FileStream unpacked = File.Create(path[..^3]);
            packed.CopyTo(unpacked);
            return unpacked.Name;
        }
    }
}

using System.Globalization;
using System.Text.RegularExpressions;
using LiveRestore.Media.Platform;

namespace LiveRestore.Media.Stills;

/// <summary>A pattern for numbered pictures, such as <c>frames/%04d.png</c>. Any other percent sign stands for itself.</summary>
internal sealed partial record NumberedName(string Folder, string Before, int Digits, string After)
{
    /// <summary>Null unless the name is a picture's and has a place for a number.</summary>
    public static NumberedName? Parse(string path)
    {
        if (!StillFormat.IsPicture(path) || Pattern().Match(Path.GetFileName(path)) is not { Success: true, Groups: var parts })
            return null;
        int digits = int.Parse("0" + parts[2].Value, CultureInfo.InvariantCulture);
        return new NumberedName(Path.GetDirectoryName(path) ?? "", parts[1].Value, digits, parts[3].Value);
    }

    public string PathOf(long number) =>
        Path.Join(Folder, Before + number.ToString(CultureInfo.InvariantCulture).PadLeft(Digits, '0') + After);

    /// <summary>The numbers of the files that exist, in order.</summary>
    public long[] FindAll()
    {
        string folder = Folder.Length > 0 ? Folder : ".";
        try
        {
            return Directory.Exists(folder) ? [.. Directory.EnumerateFiles(folder).Select(NumberOf).OfType<long>().Order()] : [];
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.CannotRead($"'{folder}'", failure);
        }
    }

    public long? NumberOf(string path)
    {
        string name = Path.GetFileName(path);
        return name.Length > Before.Length + After.Length
            && long.TryParse(name.AsSpan()[Before.Length..^After.Length], NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            && Path.GetFileName(PathOf(number)) == name ? number : null;
    }

    [GeneratedRegex("^(.*)%([0-9]{0,2})d(.*)$")]
    private static partial Regex Pattern();
}

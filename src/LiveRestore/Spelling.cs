using System.ComponentModel;
using System.Text.Json;

namespace LiveRestore;

/// <summary>How names are spelled for users, and what they probably meant when they miss.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Spelling
{
    internal static string Kebab(string identifier) => JsonNamingPolicy.KebabCaseLower.ConvertName(identifier);

    /// <summary>A sentence that offers the nearest known name or, when none is near, all of them.</summary>
    public static string Suggest(string unknown, IEnumerable<string> known)
    {
        string[] names = [.. known];
        string? nearest = Nearest(unknown, names);
        return nearest is not null && Distance(unknown, nearest) <= Math.Max(2, unknown.Length / 3)
            ? $"Did you mean '{nearest}'?"
            : $"Choose from: {string.Join(", ", names)}.";
    }

    internal static string? Nearest(string unknown, IEnumerable<string> known) => known.MinBy(name => Distance(unknown, name));

    // Edit distance, ignoring case. Swapping two neighbouring letters is one edit.
    private static int Distance(string typed, string known)
    {
        (string a, string b) = (typed.ToLowerInvariant(), known.ToLowerInvariant());
        int[] older = new int[b.Length + 1], last = [.. Enumerable.Range(0, b.Length + 1)], row = new int[b.Length + 1];
        for (int i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), Math.Min(last[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }

            (older, last, row) = (last, row, older);
        }

        return last[^1];
    }
}

using System.Reflection;
using System.Text.RegularExpressions;

namespace LiveRestore.Benchmarks;

/// <summary>One table of a page under docs/.</summary>
internal interface IBenchmark
{
    /// <summary>Its name on the command line, and in the page's markers.</summary>
    string Name { get; }

    /// <summary>Measures the rows whose names contain <paramref name="only"/>, and writes them as Markdown.</summary>
    void Run(TextWriter markdown, string only);
}

internal static class Program
{
    /// <summary>The folder of the page that is being rewritten, or null when results are only printed.</summary>
    public static string PageFolder { get; private set; }

    private static int Main(string[] args)
    {
        IBenchmark[] all = [.. Assembly.GetExecutingAssembly().GetTypes()
            .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
            .Select(type => (IBenchmark)Activator.CreateInstance(type))];
        if (args is ["--page", string page, .. var names])
        {
            Rewrite(page, all.Where(benchmark =>
                names.Length == 0 ? File.ReadAllText(page).Contains($"<!-- {benchmark.Name} -->") : names.Contains(benchmark.Name)));
            return 0;
        }

        if (all.FirstOrDefault(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
        {
            Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", all.Select(benchmark => benchmark.Name))}");
            return 2;
        }

        chosen.Run(Console.Out, args.ElementAtOrDefault(1) ?? "");
        return 0;
    }

    // Each section is saved as soon as it is measured, so an interrupted run keeps what it has.
    private static void Rewrite(string page, IEnumerable<IBenchmark> benchmarks)
    {
        PageFolder = Path.GetDirectoryName(Path.GetFullPath(page));
        foreach (IBenchmark benchmark in benchmarks)
        {
            var section = new Regex($"(?<=<!-- {benchmark.Name} -->\n).*?(?=<!-- /{benchmark.Name} -->)", RegexOptions.Singleline);
            if (!section.IsMatch(File.ReadAllText(page)))
                throw new InvalidOperationException($"{page} has no markers for '{benchmark.Name}'.");
            Console.Error.WriteLine($"Measuring {benchmark.Name}");
            using var markdown = new StringWriter { NewLine = "\n" };
            benchmark.Run(markdown, "");
            File.WriteAllText(page, section.Replace(File.ReadAllText(page), _ => $"\n{markdown}\n"));
        }
    }
}

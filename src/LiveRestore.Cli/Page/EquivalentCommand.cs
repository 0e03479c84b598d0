using System.CommandLine;
using System.CommandLine.Parsing;
using LiveRestore.Filters;
using LiveRestore.Media.Live;
using LiveRestore.Presets;

namespace LiveRestore.Cli.Page;

/// <summary>The command line that starts this run again with the chain as it now stands.</summary>
internal sealed class EquivalentCommand
{
    // The chain is spelled anew, and a second run must not trip over the files of the first.
    private static readonly string[] LeftOut = ["--stage", "--preset", "--save-preset", "--record", "--report", "--overwrite"];

    private readonly string _start;
    private readonly string _end;

    public EquivalentCommand(ParseResult result, string? source)
    {
        string[] options =
        [
            .. from option in result.CommandResult.Children.OfType<OptionResult>()
               where !option.Implicit && !LeftOut.Contains(option.Option.Name)
               from word in option.Tokens.Select(token => token.Value).Prepend(option.Option.Name)
               select word,
        ];
        string[] named = source is null ? [] : [StreamAddress.Hide(source)];
        bool looksLikeOption = source is ['-', _, ..];
        _start = Spell(["liverestore", result.CommandResult.Command.Name, .. looksLikeOption ? [] : named, .. options]);
        _end = looksLikeOption ? $" -- {Spell(named)}" : "";
    }

    public string With(IEnumerable<Stage> stages) => $"{_start} {ChainText.Arguments(stages)}{_end}";

    private static string Spell(string[] words) => string.Join(' ', words.Select(ChainText.Quote));
}

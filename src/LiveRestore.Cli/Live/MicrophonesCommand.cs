using System.CommandLine;
using LiveRestore.Media.Live;

namespace LiveRestore.Cli.Live;

/// <summary><c>microphones</c>: what <c>--microphone</c> can name.</summary>
internal static class MicrophonesCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the list as data" };
        var command = new Command("microphones", "List the microphones") { json };
        command.SetAction(result =>
        {
            IReadOnlyList<MicrophoneInfo> all = MicrophoneList.All();
            if (result.GetValue(json))
                Console.Out.WriteJson(new { version = 1, microphones = all.Select(AsData) });
            else if (all.Count == 0)
                Console.Error.WriteLine("No microphone is connected.");
            else
                Console.WriteLine(string.Join(Environment.NewLine, all.Select(Describe)));
        });
        return command;
    }

    private static string Describe(MicrophoneInfo each) => Failures.OneLine(
        $"{each.Name}{(each.Description == each.Name ? "" : $"  {each.Description}")}{(each.IsDefault ? " (default)" : "")}");

    private static object AsData(MicrophoneInfo each) => new { each.Name, each.Description, @default = each.IsDefault };
}

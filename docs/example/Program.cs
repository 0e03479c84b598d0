using LiveRestore.Media;

await (args switch
{
    ["file", var input, var output] => FileToFile.Run(input, output),
    ["camera", var camera, var output] => CameraToRecorder.Run(camera, output),
    ["diagnose", var input, var output] => Diagnose.Run(input, output),
    ["stages", var input, var output] => new FileJob(input, output) { Stages = [new Smear { Frames = 3 }, new Widen()] }.RunAsync(),
    [var video] => OwnStage.Run(video),
    _ => Console.Error.WriteLineAsync("Usage: Example file|diagnose|stages INPUT OUTPUT | camera SOURCE OUTPUT | VIDEO"),
});

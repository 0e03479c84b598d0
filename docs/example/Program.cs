await (args switch
{
    ["file", var input, var output] => FileToFile.Run(input, output),
    ["camera", var camera, var output] => CameraToRecorder.Run(camera, output),
    [var video] => OwnStage.Run(video),
    _ => Console.Error.WriteLineAsync("Usage: Example file INPUT OUTPUT | camera SOURCE OUTPUT | VIDEO"),
});

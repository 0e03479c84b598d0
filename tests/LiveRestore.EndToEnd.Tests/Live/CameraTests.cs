using LiveRestore.Cli.Live;
using LiveRestore.Frames;
using LiveRestore.Media.Cameras;
using LiveRestore.Media.Ffmpeg;
using LiveRestore.Media.Live;
using LiveRestore.Tests.Support;

namespace LiveRestore.EndToEnd.Tests.Live;

public class CameraTests
{
    private static readonly CameraMode[] UsbWebcam =
    [
        new("YUYV", 640, 480, 30), new("YUYV", 640, 480, 15), new("YUYV", 1280, 720, 10), new("YUYV", 1920, 1080, 5),
        new("MJPG", 640, 480, 30), new("MJPG", 640, 480, 15), new("MJPG", 1280, 720, 30), new("MJPG", 1920, 1080, 30),
        new("H264", 1280, 720, 60),
    ];

    [Theory]
    [InlineData(0, 0, null, "1280x720 at 30 fps MJPG")]
    [InlineData(640, 480, null, "640x480 at 30 fps YUYV")]
    [InlineData(1280, 720, 10.0, "1280x720 at 10 fps YUYV")]
    [InlineData(1900, 1000, 60.0, "1920x1080 at 30 fps MJPG")]
    public void TheModeIsUncompressedUnlessThatCostsFrames(int width, int height, double? rate, string expected) =>
        Assert.Equal(expected, CameraMode.Choose(UsbWebcam, new ModeRequest(width > 0 ? (width, height) : null, rate)).ToString());

    [Fact]
    public void TheListGivesEachSizeOneLine() => Assert.Equal(
        [
            "2  Desk (/dev/video2)",
            "     640x480    YUYV MJPG at 30, 15 fps",
            "     1280x720   YUYV at 10 fps; MJPG at 30 fps",
            "     1920x1080  YUYV at 5 fps; MJPG at 30 fps",
        ],
        CamerasCommand.Describe(new CameraInfo(2, "Desk", "/dev/video2") { Modes = UsbWebcam }));

    [Fact]
    public void APartOfANameMustFitOneCamera()
    {
        CameraInfo[] cameras = [new(0, "HD Webcam"), new(1, "HD Webcam IR"), new(2, "Microscope")];

        Assert.Equal(2, CameraList.Named(cameras, "micro").Index);
        Assert.Equal(0, CameraList.Named(cameras, "hd webcam").Index);
        Assert.Null(CameraList.Named(cameras, "telescope"));
        Assert.Contains("several", Assert.Throws<LiveRestoreException>(() => CameraList.Named(cameras, "webcam")).Message);
    }

    [Fact]
    public void ALostCameraIsFoundUnderANewNumberAndNeverMistakenForItsTwin()
    {
        (CameraInfo lost, CameraInfo twin) = (new(0, "Webcam"), new(2, "Webcam"));

        Assert.Null(CameraList.FindAgain(lost, [twin], [twin]));
        Assert.Equal(4, CameraList.FindAgain(lost, [twin], [twin, new(4, "Webcam")]).Index);
    }

    [Theory]
    [InlineData("Card,Webcam", "@cm_1", """
        [dshow @ 01] "Card" (audio, video)
        [dshow @ 01]   Alternative name "@pnp_1"
        [dshow @ 01] "Webcam" (none)
        [dshow @ 01] "Mic" (audio)
        [dshow @ 01]   Alternative name "@cm_1"
        """)]
    [InlineData("Webcam", "audio=Mic", """
        [dshow @ 01] DirectShow video devices (some may be both video and audio devices)
        [dshow @ 01]  "Webcam"
        [dshow @ 01] DirectShow audio devices
        [dshow @ 01]  "Mic"
        """)]
    [InlineData("USB,FaceTime", "none:0", """
        [AVF @ 1] [0] FaceTime  [uid:47B4] [serial:1]
        [AVF @ 1] [1] USB  [uid:0x1410]
        [AVF @ 1] [2] Capture screen 0
        [AVF @ 1] AVFoundation audio devices:
        [AVF @ 1] [0] Mic  [uid:BuiltIn]
        """)]
    public void OtherSystemsDevicesAreNamedThroughFfmpegAndNumberedAsOpenCvDoes(string cameras, string microphoneInput, string log)
    {
        List<ListedDevice> devices = DeviceList.Parse(log.Split('\n'));

        Assert.Equal(cameras.Split(','), SystemCameraNames.Of(devices, () => "").Select(camera => camera.Name));
        MicrophoneInfo microphone = Assert.Single(MicrophoneList.Of(devices, () => ""));
        Assert.Equal("Mic", microphone.Name);
        Assert.EndsWith(microphoneInput, microphone.Input[^1]);
    }

    [Fact]
    public void ObsIsNeverTheDefaultCamera()
    {
        Assert.Equal("FaceTime", Default("[AVF @ 1] [0] FaceTime  [uid:9]", "[AVF @ 1] [1] OBS Virtual Camera  [uid:7]").Name);
        Assert.Throws<LiveRestoreException>(() => Default("[dshow @ 01] \"OBS Virtual Camera\" (none)"));
        Assert.Throws<LiveRestoreException>(() => Default("[AVF @ 1] [0] FaceTime", "[AVF @ 1] [1] OBS Virtual Camera"));

        static CameraInfo Default(params string[] log) => CameraList.Default(SystemCameraNames.Of(DeviceList.Parse(log), () => ""));
    }

    [Fact]
    public void AMacsMicrophoneIsTheSystemsDefaultAndIsFoundAgainByItsName()
    {
        const string Profile = """
            {"SPAudioDataType": [{"_items": [{"_name": "Phone"},
                {"_name": "Desk", "coreaudio_default_audio_input_device": "spaudio_yes"}]}]}
            """;
        MicrophoneInfo desk = MicrophoneList.Choose(Listed(Profile, "Phone", "Desk"), null);

        Assert.Equal("none:1", desk.Input[^1]);
        Assert.Equal("none:0", MicrophoneList.FindAgain(desk, Listed("", "Desk", "Phone")).Input[^1]);
        Assert.Null(MicrophoneList.FindAgain(desk, Listed("", "Headset", "Phone")));
        Assert.Equal("none:default", MicrophoneList.Choose(Listed("", "Phone", "Desk"), null).Input[^1]);

        static MicrophoneInfo[] Listed(string profile, params string[] names) =>
            MicrophoneList.Of(names.Select((name, number) => new ListedDevice(name, false, true, Number: number)), () => profile);
    }

    [Theory]
    [InlineData("B,A", """{"SPCameraDataType": [{"_name": "A", "spcamera_unique-id": "9"}, {"_name": "B", "spcamera_unique-id": "0"}]}""")]
    [InlineData("Camera,Camera", "")]
    public void AMacsCamerasGetNamesOnlyIfTheirOrderIsKnown(string cameras, string profile) => Assert.Equal(
        cameras.Split(','),
        SystemCameraNames.Of(DeviceList.Parse(["[AVF @ 1] [0] A", "[AVF @ 1] [1] B"]), () => profile).Select(camera => camera.Name));

    [Theory]
    [InlineData("YUYV")]
    [InlineData("UYVY")]
    [InlineData("YU12")]
    [InlineData("NV12")]
    [InlineData("GREY")]
    public void UncompressedPicturesKeepEverySample(string pixelFormat)
    {
        const int Width = 70, Height = 6, Area = Width * Height;
        byte[] picture = new byte[2 * Area];
        new Random(1).NextBytes(picture);
        FrameFormat format = RawPictures.FormatOf(new CameraMode(pixelFormat, Width, Height, 30));
        using Frame expected = TestFrames.Create(format, (plane, x, y) => picture[(pixelFormat, plane) switch
        {
            ("YUYV", 0) => 2 * ((y * Width) + x),
            ("YUYV", _) => (2 * y * Width) + (4 * x) + (2 * plane) - 1,
            ("UYVY", 0) => (2 * ((y * Width) + x)) + 1,
            ("UYVY", _) => (2 * y * Width) + (4 * x) + (2 * plane) - 2,
            (_, 0) => (y * Width) + x,
            ("YU12", _) => Area + ((plane - 1) * Area / 4) + (y * Width / 2) + x,
            _ => Area + (y * Width) + (2 * x) + plane - 1,
        }]);
        using Frame frame = new FramePool().Rent(format);

        RawPictures.Unpack(pixelFormat, picture, frame);

        Assert.Equal(expected.Samples(), frame.Samples());
    }
}

using System.ComponentModel;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace LiveRestore;

/// <summary>How LiveRestore spells JSON: camel case, numbers to a sensible precision, and null for one that is not finite.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new RoundedNumbers(), new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>Writes an object's public properties, indented, and ends the line.</summary>
    public static void WriteJson(this TextWriter output, object document) => output.WriteLine(JsonSerializer.Serialize(document, Options));

    internal static JsonObject From(object document) => JsonSerializer.SerializeToNode(document, Options)!.AsObject();

    private sealed class RoundedNumbers : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(Math.Abs(value) >= 1
                    ? Math.Round(value, 3)
                    : double.Parse($"{value:G5}", CultureInfo.InvariantCulture));
            else
                writer.WriteNullValue();
        }
    }
}

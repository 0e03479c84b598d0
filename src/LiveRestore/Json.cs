using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace LiveRestore;

/// <summary>How LiveRestore spells JSON: camel case, numbers to a sensible precision, and null for one that is not finite.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new RoundedNumbers(), new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>The properties of <paramref name="document"/>, spelled that way.</summary>
    public static JsonObject From(object document) => JsonSerializer.SerializeToNode(document, Options)!.AsObject();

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

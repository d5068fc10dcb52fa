using System.Text.Json.Serialization;
using Fsw.OperatorConsole.Commanding;
using Fsw.OperatorConsole.Views;

namespace Fsw.OperatorConsole.Serving;

/// <summary>
/// What the page and the server send each other. A time is in Unix seconds. A node's number is text, since
/// JavaScript's numbers have only 53 bits.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(StatusView))]
[JsonSerializable(typeof(LinksView))]
[JsonSerializable(typeof(FlownView))]
[JsonSerializable(typeof(LogView))]
[JsonSerializable(typeof(WhyQuestion))]
[JsonSerializable(typeof(WhyAnswer))]
[JsonSerializable(typeof(CommandForm))]
[JsonSerializable(typeof(Confirmation))]
[JsonSerializable(typeof(SendRequest))]
[JsonSerializable(typeof(SendReceipt))]
internal sealed partial class PageJson : JsonSerializerContext;

namespace LiveRestore.Media;

/// <summary>A job asks for something that cannot be meant, or would replace a file. No work has been done.</summary>
/// <param name="message">What to tell the user.</param>
public sealed class InvalidJobException(string message) : LiveRestoreException(message);

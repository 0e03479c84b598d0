namespace LiveRestore.Filters;

/// <summary>What kind of work a stage does. <see cref="ChainOrder"/> knows the order in which a chain does them.</summary>
public enum StagePurpose
{
    /// <summary>None of the others.</summary>
    Other,

    /// <summary>Damages the picture on purpose.</summary>
    Degrade,

    /// <summary>Removes isolated wrong samples.</summary>
    RemoveImpulses,

    /// <summary>Removes a periodic pattern.</summary>
    RemoveInterference,

    /// <summary>Removes noise, or smooths.</summary>
    Denoise,

    /// <summary>Undoes a known blur.</summary>
    Deblur,

    /// <summary>Amplifies detail, and any noise with it.</summary>
    Sharpen,

    /// <summary>Removes dust, blotches and scratches.</summary>
    RemoveDirt,

    /// <summary>Steadies the brightness.</summary>
    RemoveFlicker,

    /// <summary>Corrects exposure and colour.</summary>
    Relight,

    /// <summary>Cuts borders off.</summary>
    Crop,

    /// <summary>Straightens the lines that a tape has shifted.</summary>
    Dejitter,

    /// <summary>Makes whole pictures of fields.</summary>
    Deinterlace,

    /// <summary>Steadies a shaking picture.</summary>
    Stabilize,

    /// <summary>Moves late colour back onto the luma.</summary>
    AlignChroma,

    /// <summary>Changes the picture's size.</summary>
    Resize,

    /// <summary>Corrects what the video claims of its fields.</summary>
    MarkFields,
}

/// <summary>Names and describes a <see cref="Stage"/>.</summary>
/// <param name="name">Its name on the command line: lower case, with hyphens.</param>
/// <param name="summary">One line for help, without a full stop.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class StageAttribute(string name, string summary) : Attribute
{
    /// <summary>Its name on the command line.</summary>
    public string Name { get; } = name;

    /// <summary>One line for help.</summary>
    public string Summary { get; } = summary;

    /// <summary>What kind of work it does.</summary>
    public StagePurpose Purpose { get; set; }

    /// <summary>The damage that it is the right choice for.</summary>
    public string? Suits { get; set; }
}

using Fsw.Astro;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>An orbit's plane, as three unit vectors.</summary>
/// <param name="Apex">In the plane, a quarter of a turn past the ascending node.</param>
internal readonly record struct OrbitPlane(Vector3D Node, Vector3D Apex, Vector3D Normal)
{
    public static OrbitPlane Of(Phase node, Phase inclination) =>
        new(
            new(node.Cos, node.Sin, 0),
            new(-node.Sin * inclination.Cos, node.Cos * inclination.Cos, inclination.Sin),
            new(node.Sin * inclination.Sin, -node.Cos * inclination.Sin, inclination.Cos)
        );

    public Vector3D Toward(Phase fromNode) => (Node * fromNode.Cos) + (Apex * fromNode.Sin);

    /// <summary>A quarter of a turn past <see cref="Toward"/>.</summary>
    public Vector3D AheadOf(Phase fromNode) => (Apex * fromNode.Cos) - (Node * fromNode.Sin);

    /// <summary>A vector's parts along the node, the apex and the normal.</summary>
    public Vector3D Resolve(Vector3D vector) => new(vector.Dot(Node), vector.Dot(Apex), vector.Dot(Normal));
}

/** The types of lattice line: their names, and the name and unit of each value V1, V2, …. An empty one is not used. */

export interface LineType {
  readonly name: string;
  readonly values: readonly string[];
}

function errors(part: string = ""): string[] {
  return ["x offset [m]", "y offset [m]", "x rotation [rad]", "y rotation [rad]", "z rotation [rad]"].map(
    (name) => part + name,
  );
}

const EDGE = "zedge [m]";
const RADIUS = "radius [m]";
const POSITION = "position [m]";
const RF = [EDGE, "scale", "frequency [Hz]", "phase [deg]", "file", RADIUS];

const TYPES: Record<number, readonly [string, ...string[]]> = {
  0: ["drift", EDGE, RADIUS],
  1: [
    "quadrupole",
    EDGE,
    "gradient [T/m]",
    "effective length [m] or file",
    RADIUS,
    ...errors(),
    "frequency [Hz]",
    "phase [deg]",
  ],
  2: ["constant focusing", EDGE, "x gradient [V/m²]", "y gradient [V/m²]", "z gradient [V/m²]", RADIUS],
  3: ["solenoid map", EDGE, "scale", "file", RADIUS, ...errors()],
  4: ["dipole", EDGE, "Bx [T]", "By [T]", "file", "half gap [m]", ...errors()],
  5: ["multipole", EDGE, "order", "strength [T/mⁿ]", "file", RADIUS, ...errors()],
  101: [
    "drift-tube linac",
    ...RF,
    ...["first quadrupole length [m]", "first gradient [T/m]", "second quadrupole length [m]", "second gradient [T/m]"],
    ...[...errors("first "), ...errors("second "), ...errors("cavity ")],
  ],
  102: ["coupled-cavity drift-tube linac", ...RF, ...errors()],
  103: ["coupled-cavity linac", ...RF, ...errors()],
  104: ["superconducting cavity", ...RF, ...errors()],
  105: ["cavity and solenoid", ...RF, ...errors(), "B scale"],
  110: ["IMPACT-Z field"],
  111: ["3D field map", ...RF, ...errors()],
  112: ["cavity map", ...RF, ...errors()],
  113: ["analytic field", EDGE, "scale", "V3", "V4", "V5", "V6", "V7", "V8", "V9", "model"],
  [-1]: ["steering", "", POSITION, "x [m]", "px", "y [m]", "py", "z [m]", "pz"],
  [-2]: ["particle dump", "", "", POSITION],
  [-3]: ["checkpoint", "", "", POSITION],
  [-4]: ["time step", "", "", POSITION, "step [s]"],
  [-5]: ["3D space charge", "", "", POSITION],
  [-6]: ["wake", "", "", "from [m]", "to [m]", "iris radius [m]", "gap [m]", "period [m]"],
  [-7]: ["merge bunches", "", "", POSITION],
  [-8]: ["space-charge switch", "", "on if positive", POSITION],
  [-9]: ["slices", "", "", POSITION],
  [-11]: [
    "collimator",
    "",
    POSITION,
    "x min or radius [m]",
    "x max [m]",
    "y min [m]",
    "y max [m]",
    "round if above 10",
  ],
  [-12]: ["linear map", POSITION],
  [-13]: [
    "dielectric wake",
    ...["from [m]", "to [m]", "cylinder if 1", "inner size [m]", "outer size [m]", "permittivity", "width [m]"],
    ...["x modes", "y modes"],
  ],
  [-15]: ["N-body space charge", "", "", "cut-off [c·Dt]"],
  [-16]: ["heater", POSITION, "rms pz"],
  [-17]: ["rotation", POSITION, "angle [rad]"],
  [-18]: ["field print", "on if positive"],
  [-99]: ["stop", "", "", POSITION],
};

export function lineType(code: number): LineType | undefined {
  if (!Object.hasOwn(TYPES, code)) return undefined;
  const [name, ...values] = TYPES[code];
  return { name, values };
}

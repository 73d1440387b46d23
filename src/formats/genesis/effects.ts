/** The blocks that change the electrons' energy besides the laser: `&wake`, `&sponrad` and `&efield`. */
import { effectWarnings } from "../../fel/energy/changes.ts";
import { SHORT_RANGE_LIMITS } from "../../fel/energy/space-charge.ts";
import { type Chamber, METALS, type Wall } from "../../fel/energy/wakes.ts";
import { SPEED_OF_LIGHT } from "../../numerics/constants.ts";
import { quote } from "../text/list-reader.ts";
import type { Script } from "./script.ts";
import { NOT_NEGATIVE, POSITIVE, type Values, WHOLE, wholeFrom } from "./values.ts";

function wallOf(values: Values): Wall | undefined {
  const material = values.text("material");
  if (/^cu$/i.test(material)) return METALS.copper;
  if (/^al$/i.test(material)) return METALS.aluminium;
  if (material) values.refuse("material", `expected CU or AL, found ${quote(material)}`);
  const [conductivity, path] = ["conductivity", "relaxation"].map((key) => values.number(key, 0, NOT_NEGATIVE));
  return conductivity > 0 ? { conductivity, relaxationTime: path / SPEED_OF_LIGHT } : undefined;
}

export function readWake(script: Script, values: Values): void {
  const { window } = script.setup(values).frame;
  if (values.text("output")) values.tell("no-effect", "output", "the wakes of a single electron are not written");
  const [gap, roughness] = ["gap", "hrough"].map((key) => values.number(key, 0, NOT_NEGATIVE));
  const walls: Chamber = {
    radius: values.number("radius", 2.5e-3, POSITIVE),
    flat: !values.flag("roundpipe", true),
    wall: wallOf(values),
    gap: gap > 0 ? { length: gap, every: values.number("lgap", 1, POSITIVE) } : undefined,
    roughness: roughness > 0 ? { amplitude: roughness, period: values.number("lrough", 1, POSITIVE) } : undefined,
    start: values.flag("transient") ? -values.number("ztrans") : undefined,
  };
  const chamber = (walls.wall ?? walls.gap ?? walls.roughness) && walls;
  const given = script.profiles.at(values, "loss", window);
  if (values.reference("loss") === undefined && given(0) > 0)
    values.tell("wake-gains", "loss", "is positive, so the beam gains energy, as in Genesis. A loss is negative");
  script.effects = { ...script.effects, chamber, loss: (s) => -given(s) };
  effectWarnings({ chamber }, window, values.origin).forEach(script.warn);
}

export function readSponrad(script: Script, values: Values): void {
  const [loss, spread] = [values.flag("doLoss"), values.flag("doSpread")];
  script.effects = { ...script.effects, spontaneous: { loss, spread, seed: values.number("seed", 1234, WHOLE) } };
}

export function readEfield(script: Script, values: Values): void {
  // Genesis's field is that of a disc of one rms size.
  const longRange = values.flag("longrange") ? { disc: 1 } : undefined;
  const harmonics = values.number("nz", 0, wholeFrom(0, SHORT_RANGE_LIMITS.harmonics[1]));
  const orders = values.number("nphi", 0, wholeFrom(...SHORT_RANGE_LIMITS.orders));
  const rings = values.number("ngrid", 100, wholeFrom(...SHORT_RANGE_LIMITS.rings));
  const radius = values.number("rmax", 0, NOT_NEGATIVE);
  const shortRange = harmonics > 0 ? { harmonics, orders, rings, radius } : undefined;
  script.effects = { ...script.effects, longRange, shortRange };
  effectWarnings({ longRange }, script.setup(values).frame.window, values.origin).forEach(script.warn);
}

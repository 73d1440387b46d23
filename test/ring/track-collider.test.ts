import { afterAll, expect, test } from "vitest";
import { SPECIES } from "../../src/beam/species.ts";
import { createEngine } from "../../src/engine.ts";
import { trackCollider } from "../../src/ring.ts";

const engine = await createEngine({ threads: 1 });
afterAll(() => engine.close());

const plane = (tune) => ({ tune, beta: 0.5, emittance: 7460 * 5e-10 });
const beam = {
  species: SPECIES.proton,
  momentum: 7460,
  population: 1e11,
  x: plane(0.31),
  y: plane(0.32),
  z: { tune: -0.002 },
  sigmaZ: 1e-3,
  momentumSpread: 1e-4,
};
const weak = { ...beam, particles: 4000 };

test("it gives the luminosity of Gaussians, and goes on from the particles that it returns", () => {
  const seen = [];
  const onTurn = ({ luminosities }) => seen.push(luminosities[0]);
  const [whole, frozen] = trackCollider(engine, { beams: [weak, beam], turns: 4, onTurn });
  expect([seen.length, frozen]).toEqual([4, undefined]);
  expect((seen[3] * 4 * Math.PI * 2.5e-10) / 1e22).toBeCloseTo(1, 1);
  const [particles] = trackCollider(engine, { beams: [weak, beam], turns: 2 });
  expect(trackCollider(engine, { beams: [{ ...beam, particles }, beam], turns: 2 })[0]).toEqual(whole);
});

test("a crossing angle lowers the luminosity by Piwinski's factor, which has half of it", () => {
  const long = { ...beam, sigmaZ: 0.05, slices: 15 };
  const luminosity = (crossingAngle) => {
    const seen = [];
    const onTurn = ({ luminosities }) => seen.push(luminosities[0]);
    trackCollider(engine, { beams: [{ ...long, particles: 4000 }, long], turns: 1, crossingAngle, onTurn });
    return seen[0];
  };
  expect(luminosity(6e-4) / luminosity(0)).toBeCloseTo(1 / Math.hypot(1, (3e-4 * 0.05) / Math.sqrt(2.5e-10)), 1);
});

test.each([
  [{ beams: [weak] }, "two beams"],
  [{ beams: [beam, beam] }, "both beams are frozen"],
  [{ beams: [{ ...weak, y: plane(0.502) }, beam] }, "beam 1 is unstable in y"],
  [{ beams: [{ ...beam, particles: { x: [0] } }, beam] }, "px of beam 1 must hold 1 finite numbers"],
  [{ turns: 0.5 }, "the turns must be a whole number"],
  [{ encounters: [{ tuneAdvance: [0.25, 0.25], offset: [0] }] }, "an offset must be two numbers"],
])("it refuses case %#", (options, message) => {
  expect(() => trackCollider(engine, { beams: [weak, beam], turns: 1, ...options })).toThrow(message);
});

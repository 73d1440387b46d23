/** A cloud's own field by any model, with or without its images in the plane z = 0. */

import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Share } from "../compute/ranks.ts";
import { holdingOf } from "../compute/ranks.ts";
import { sumsAcross, wholeCharges, wholeColumn } from "../space-charge/n-body/across.ts";
import { type Charges, type Fields, pickCharges, zeroFields } from "../space-charge/n-body/charges.ts";
import { addImages } from "../space-charge/n-body/images.ts";
import type { Histories } from "../space-charge/n-body/lienard-wiechert.ts";
import { solverOf } from "../space-charge/n-body/models.ts";
import { hasOneFrame, type SolverSettings } from "../space-charge/n-body/settings.ts";
import type { Cloud, CloudField, CloudForces } from "./cloud-forces.ts";

/** The indices of each bunch's particles. The places of bunch i run from `edges[i]` up to the next. */
export function membersOf(place: Float64Array, edges: readonly number[]): number[][] {
  return edges.slice(1).map((end, i) => [...place.keys()].filter((k) => place[k] >= edges[i] && place[k] < end));
}

/** A model that takes one rest frame takes one for each bunch. */
export function selfField(
  engine: Engine,
  arena: Arena,
  settings: SolverSettings,
  image: boolean,
  edges: readonly number[],
): CloudField {
  const solver = solverOf(engine, arena, settings);
  const act = (sources: Charges, targets: Charges, fields: Fields): void => {
    solver(sources, targets.position, fields);
    const own = { first: 0, indices: sources === targets ? undefined : [] };
    if (image) addImages(engine, settings, solver, sources, targets.position, fields, own);
  };
  if (edges.length === 2 || !hasOneFrame(settings.model)) return (cloud, fields) => act(cloud, cloud, fields);
  return (cloud, fields) =>
    engine.withArena((scratch) => {
      const all = membersOf(cloud.place, edges);
      const totals = sumsAcross(
        engine.communicator,
        all.map(({ length }) => length),
      );
      const members = all.filter((_, b) => totals[b] > 0);
      const bunches = members.map((indices) => pickCharges(scratch, cloud, indices));
      for (const [b, indices] of members.entries()) {
        const found = zeroFields(scratch, indices.length, true) as Required<Fields>;
        for (const sources of bunches) act(sources, bunches[b], found);
        for (const kind of ["electric", "magnetic"] as const)
          for (const [axis, values] of found[kind].entries())
            for (const [k, i] of indices.entries()) fields[kind][axis][i] += values[k];
      }
    });
}

/** Every rank keeps the histories of all particles, and finds the fields at its own. */
export function retardedForces(engine: Engine, histories: Histories, image: boolean): CloudForces {
  const { communicator } = engine;
  const withAll = (cloud: Cloud, use: (all: Charges, places: Float64Array, own: Share) => void): void =>
    engine.withArena((arena) => {
      const own = holdingOf(communicator, cloud.place.length);
      use(wholeCharges(communicator, arena, cloud), wholeColumn(communicator, own, cloud.place), own);
    });
  const field = (cloud: Cloud, fields: Fields): void =>
    withAll(cloud, (all, places, own) => {
      histories.solverAt(cloud.time, places)(all, cloud.position, fields);
      if (image) histories.addImages(cloud.time, all, fields, places, own);
    });
  return {
    fields: [field],
    remember: (cloud) => withAll(cloud, (all, places) => histories.record(cloud.time, all, places)),
  };
}

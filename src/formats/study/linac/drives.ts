/** Turns phases that count from a crest, or from another cavity, into those of the fields. */
import type { Engine } from "../../../compute/engine.ts";
import type { Element } from "../../../elements/beamline.ts";
import { Phasing, type RfStructure } from "../../../linac/phasing.ts";
import type { Simulation } from "../../../linac/simulation.ts";
import { suggestion } from "../quantity.ts";
import type { SpecOf } from "../schema/element.ts";
import type { Source } from "../source.ts";
import { refuse } from "../validate.ts";
import type { Item } from "./beamline.ts";

/** A cavity and those that follow it, whose phases count from its own. */
export interface Drive {
  readonly members: RfStructure;
  readonly fromCrest: boolean;
}

type Driven = Item & { readonly spec: SpecOf<"cavity" | "field-map">; readonly element: RfStructure[number] };

/** In the order in which the beam meets them. */
export function drivesOf(items: readonly Item[], source: Source): Drive[] {
  const driven = items.filter((item): item is Driven => item.spec.kind === "cavity" || item.spec.kind === "field-map");
  const leaders = driven.filter(({ spec }) => spec.follows === undefined);
  const names = leaders.map(({ name }) => name);
  for (const { spec, path } of driven) {
    if (spec.absolutePhase !== undefined && (spec.phase !== undefined || spec.follows !== undefined))
      refuse(source, [...path, "absolutePhase"], "cannot stand with `phase` or `follows`");
    if (spec.follows !== undefined && !names.includes(spec.follows))
      refuse(
        source,
        [...path, "follows"],
        `must name a cavity of this stage that follows none${suggestion(spec.follows, names)}`,
      );
  }
  return leaders
    .toSorted((a, b) => a.from - b.from)
    .map(({ name, spec, element }) => ({
      members: [element, ...driven.filter((item) => item.spec.follows === name).map((item) => item.element)],
      fromCrest: spec.absolutePhase === undefined && spec.frequency > 0,
    }));
}

function withPhase({ members }: Drive, phase: number): RfStructure {
  return members.map((member, i) => ({ ...member, phase: i === 0 ? phase : phase + member.phase }));
}

/** The phase of each drive's first cavity. Each crest is found with the cavities before it at their phases. */
export function findPhases(engine: Engine, simulation: Simulation, drives: readonly Drive[]): number[] {
  const last = drives.findLastIndex(({ fromCrest }) => fromCrest);
  const phasing = last < 0 ? undefined : new Phasing(engine, simulation);
  return drives.map((drive, i) => {
    const { phase, frequency } = drive.members[0];
    if (!phasing || i > last || frequency === 0) return phase;
    const structure = withPhase(drive, 0);
    if (drive.fromCrest) phasing.approach(structure.toSorted((a, b) => a.start - b.start));
    const found = drive.fromCrest ? phasing.crest(structure) + phase : phase;
    phasing.set(structure, found);
    return found;
  });
}

export function withPhases(simulation: Simulation, drives: readonly Drive[], phases: readonly number[]): Simulation {
  const phased = new Map<Element, Element>(
    drives.flatMap((drive, i) => withPhase(drive, phases[i]).map((member, j) => [drive.members[j], member] as const)),
  );
  return { ...simulation, elements: simulation.elements.map((element) => phased.get(element) ?? element) };
}

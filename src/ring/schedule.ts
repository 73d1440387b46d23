/** A turn as a list of maps and space-charge kicks, which particles and envelopes both follow. */
import type { Reference } from "../beam/canonical.ts";
import { InputError } from "../errors.ts";
import { checkLattice, countFault } from "./check-lattice.ts";
import { partsOf } from "./element-maps.ts";
import { type Lattice, lengthOf, type RingElement } from "./elements.ts";
import type { RingMap } from "./maps.ts";
import { split } from "./splitting.ts";

export interface Splitting {
  /** Even. The default is 2. A step of order n has 3^(n/2 − 1) kicks. */
  readonly order?: number;
  /** Steps in each element that has a length. The default is 1. */
  readonly kicksPerElement?: number;
  /** More steps are taken where they would be longer than this, in metres. */
  readonly step?: number;
}

export type Step = RingMap | { readonly kind: "kick"; readonly length: number };

const MAX_KICKS = 1e6;

function stepsIn(element: RingElement, { kicksPerElement = 1, step = Infinity }: Splitting): number {
  const length = Math.abs(lengthOf(element));
  return length === 0 ? 0 : (element.kicks ?? Math.max(kicksPerElement, Math.ceil(length / step - 1e-9)));
}

function checkSplitting(lattice: Lattice, splitting: Splitting): void {
  const { order = 2, kicksPerElement, step = Infinity } = splitting;
  if (!(order >= 2 && order % 2 === 0)) throw new InputError(`the order must be 2, 4, 6, …, found ${order}`);
  if (!(step > 0)) throw new InputError(`step must be positive, found ${step}`);
  const fault = countFault("kicksPerElement", kicksPerElement);
  if (fault) throw new InputError(fault);
  const kicks = 3 ** (order / 2 - 1) * lattice.reduce((total, element) => total + stepsIn(element, splitting), 0);
  if (kicks > MAX_KICKS)
    throw new InputError(
      `a turn would have ${kicks} kicks, and the limit is ${MAX_KICKS}: lower the order or the steps`,
    );
}

/** The steps of each element. Without `kicked` there are only maps. */
export function schedule(lattice: Lattice, reference: Reference, splitting: Splitting, kicked: boolean): Step[][] {
  checkLattice(lattice);
  checkSplitting(lattice, splitting);
  if (!(reference.momentum > 0 && Number.isFinite(reference.momentum)))
    throw new InputError(`the reference momentum must be positive, found ${reference.momentum}`);
  const { order = 2 } = splitting;
  return lattice.map((element) =>
    partsOf(element, reference, order).flatMap((part): Step[] => {
      if (Array.isArray(part)) return part;
      if (part.length === 0) return [];
      if (!kicked) return part.flow(part.length);
      const steps = Math.ceil(stepsIn(element, splitting) * (part.length / lengthOf(element)));
      return split<Step>(part.length, steps, order, part.flow, (length) => [{ kind: "kick", length }]);
    }),
  );
}

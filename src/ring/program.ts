/** Writes the maps and apertures between two kicks as a program for kernels/ring/pass.ts, and fuses what it can. */
import type { Reference } from "../beam/canonical.ts";
import { betaOf } from "../beam/particles.ts";
import {
  RING_BODY,
  RING_CAVITY,
  RING_CHECK,
  RING_DETUNING,
  RING_DRIFT,
  RING_MATRIX,
  RING_MULTIPOLE,
  RING_PLANES,
} from "../compute/generated/kernels.ts";
import type { Aperture } from "./elements.ts";
import { type Body, linearise, type RingMap } from "./maps.ts";
import { multiply } from "./matrix.ts";

/** Loses the particles that are outside the aperture, or not finite. */
export interface Check {
  readonly kind: "check";
  readonly element: number;
  readonly aperture?: Aperture;
}

export type Operation = RingMap | Check;

function isDrift(map: Operation | undefined): map is Body & { readonly kx: 0 } {
  return map?.kind === "body" && map.kx === 0 && map.ky === 0 && map.curvature === 0;
}

/** A matrix in place of the map, where that is the same or where the energy is to be ignored. */
export function simplified(map: RingMap, reference: Reference, chromatic: boolean): RingMap {
  const isLens = map.kind === "multipole" && map.terms.length === 2 && map.terms[1].every((part) => part === 0);
  const isLinear = isLens || (!chromatic && (map.kind === "body" || map.kind === "detuning"));
  return isLinear ? { kind: "linear", matrix: linearise(map, reference) } : map;
}

/** The two as one, if they can be. */
function joined(first: Operation | undefined, second: Operation): Operation | undefined {
  if (first?.kind === "linear" && second.kind === "linear")
    return { kind: "linear", matrix: multiply(second.matrix, first.matrix) };
  if (isDrift(first) && isDrift(second)) return { ...first, length: first.length + second.length };
  if (first?.kind === "check" && second.kind === "check" && (!second.aperture || second.aperture === first.aperture))
    return first;
  return undefined;
}

function encode(operation: Operation, betaSquared: number): [code: number, ...numbers: number[]] {
  switch (operation.kind) {
    case "linear": {
      const { matrix } = operation;
      if (matrix.some((row, i) => row.some((value, j) => value !== 0 && i >> 1 !== j >> 1)))
        return [RING_MATRIX, ...matrix.flat()];
      return [RING_PLANES, ...matrix.flatMap((row, i) => row.slice(i & 6, (i & 6) + 2))];
    }
    case "body": {
      const { length, kx, ky, curvature } = operation;
      return [isDrift(operation) ? RING_DRIFT : RING_BODY, betaSquared, length, kx, ky, curvature];
    }
    case "multipole":
      return [RING_MULTIPOLE, operation.terms.length, ...operation.terms.flat()];
    case "rf": {
      const { wavenumber, amplitude, phase } = operation;
      return [RING_CAVITY, wavenumber, -2 * amplitude * Math.sin(phase), -2 * amplitude * Math.cos(phase)];
    }
    case "detuning": {
      const { plane, rate, beta, alpha } = operation;
      return [RING_DETUNING, plane, rate, beta, alpha, (1 + alpha * alpha) / beta];
    }
    case "check": {
      const { element, aperture } = operation;
      if (!aperture) return [RING_CHECK, element + 1, 0, 0, 0];
      if (aperture.shape === "round") return [RING_CHECK, element + 1, 1 / aperture.radius, 1 / aperture.radius, 1];
      const elliptic = Number(aperture.shape === "elliptic");
      return [RING_CHECK, element + 1, 1 / aperture.halfWidth, 1 / aperture.halfHeight, elliptic];
    }
  }
}

export function program(operations: readonly Operation[], reference: Reference): number[] {
  const fused: Operation[] = [];
  for (const operation of operations) {
    const both = joined(fused.at(-1), operation);
    if (both) fused.pop();
    fused.push(both ?? operation);
  }
  return fused.flatMap((operation) => {
    const [code, ...numbers] = encode(operation, betaOf(reference.momentum) ** 2);
    return [code, numbers.length, ...numbers];
  });
}

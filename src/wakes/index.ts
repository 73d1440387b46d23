/**
 * `beamlet/wakes`: wakefields and CSR of a line charge. Everything exported here is promised for every later release.
 *
 * Units are SI. Nodes run from the tail (index 0) to the head, z grows towards the head, and there is no charge beyond
 * them. Densities carry the sign of the charge, and a field times a particle's charge is the force on it. For the wake
 * W(s) at a distance s behind a source, Ez(z) = −∫ W∥(s)·λ(z + s) ds and Ex(z) = ∫ W⊥(s)·(λx)(z + s) ds.
 */
export { csrField } from "./csr.ts";
export { steadyCsrField } from "./steady-csr.ts";
export type { Wake } from "./wake-functions.ts";
export { longitudinalWakefield, sampleWake, transverseWakefield, type WakeRule } from "./wakefield.ts";

/**
 * `beamlet/space-charge`: the fields of a beam on itself. Everything exported here is promised for every later release.
 *
 * Units are SI, and momenta are βγ.
 */

export { ellipsoidField } from "./ellipsoid.ts";
export {
  type ChargesAtRest,
  type DerivativeOptions,
  type FieldDerivative,
  fieldDerivatives,
} from "./n-body/algebra/derivatives.ts";
export { type FieldOptions, type PointCharges, type PointFields, spaceChargeField } from "./n-body/point-fields.ts";
export { type Instant, type Points, type RetardedFieldOptions, retardedField } from "./n-body/retarded-field.ts";
export type { Model } from "./n-body/settings.ts";

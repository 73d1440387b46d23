/** A checksum shows that a checkpoint is as it was written, but not that what wrote it was sound. */

type Members = Readonly<Record<string, unknown>>;

function isRecord(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** Whether `value` has every member of `model`, with the same type and no infinite number. */
export function isShapedLike(value: unknown, model: unknown): boolean {
  if (typeof model === "number") return Number.isFinite(value);
  if (typeof model !== "object" || model === null) return typeof value === typeof model;
  if (typeof value !== "object" || value === null || Array.isArray(value) !== Array.isArray(model)) return false;
  return Object.entries(model).every(([key, member]) => isShapedLike((value as Members)[key], member));
}

/** How many doubles a header promises, or NaN if it is no header. */
export function promisedDoubles(json: string, attributes: number): number {
  let header: Members;
  try {
    header = JSON.parse(json) ?? {};
  } catch {
    return Number.NaN;
  }
  const { inputs, state, outputs, bunches, arrays = [], spread = {} } = header;
  if (typeof inputs !== "string" || state === undefined || state === null) return Number.NaN;
  if (!(isRecord(outputs) && isRecord(spread) && Array.isArray(bunches) && Array.isArray(arrays))) return Number.NaN;
  const sound =
    Object.values(outputs).every((file) => isRecord(file) && typeof file.keptAs === "string" && isCount(file.length)) &&
    Object.values(spread).every(isCount) &&
    bunches.every((bunch) => isShapedLike(bunch, { species: { mass: 0, charge: 0 } })) &&
    bunches.every(({ species, count }) => species.mass > 0 && isCount(count)) &&
    arrays.every((array) => isShapedLike(array, [""]) && isCount(array[1]));
  if (!sound) return Number.NaN;
  const lengths = [...bunches.map(({ count }) => attributes * count), ...arrays.map(([, length]) => length)];
  return lengths.reduce((total, length) => total + length, 0);
}

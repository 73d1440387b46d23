/** What a `linac` stage shows besides the statistics of the whole beam. */
import { gradientAt } from "../../../elements/multipole.ts";
import { profileAt } from "../../../elements/profile.ts";
import type { Item } from "../../../formats/study/linac/beamline.ts";
import type { Losses } from "../../../linac/state.ts";
import { csvText } from "../../../report/csv.ts";
import type { Chart, StatisticsRow } from "../../../report/record.ts";

export type BunchRow = StatisticsRow & { readonly bunch: number };
/** The particles lost up to a z. */
export type LossRow = Readonly<Losses> & { readonly z: number };

const CAUSES = ["pipe", "collimators", "ends"] as const;
const FIELD_INTERVALS = 400;
const MOST_POINTS = 1000;

export function lossesCsv(rows: readonly LossRow[]): string {
  const columns = ["z", ...CAUSES] as const;
  return csvText(
    columns,
    rows.map((row) => columns.map((name) => row[name])),
  );
}

export function lossChart(rows: readonly LossRow[]): Chart {
  const stride = Math.ceil(rows.length / MOST_POINTS);
  const shown = rows.filter((_, i) => (rows.length - 1 - i) % stride === 0);
  // A staircase, from nothing at the first loss.
  const x = shown.flatMap(({ z }) => [z, z]);
  const series = CAUSES.filter((cause) => rows[rows.length - 1][cause] > 0).map((cause) => ({
    name: cause,
    x,
    y: shown.flatMap((row, i) => [shown[i - 1]?.[cause] ?? 0, row[cause]]),
  }));
  const label = `Particles lost: ${series.map(({ name }) => name).join(", ")}`;
  return { kind: "lines", x: { label: "z", unit: "m" }, y: { label, unit: "" }, series };
}

function onAxis({ element }: Item, z: number): [quantity: string, ...derivatives: number[]] | undefined {
  if (element?.kind === "multipole" && element.order === 1) return ["gradient", ...gradientAt(element, z)];
  if (element?.kind !== "cavity" && element?.kind !== "solenoid") return undefined;
  const { start, range, amplitude, profile, kind } = element;
  const inside = z - start >= range[0] && z - start <= range[1];
  const values = [0, 1, 2].map((order) => (inside ? amplitude * profileAt(profile, z - start, order) : 0));
  return [kind === "cavity" ? "Ez" : "Bz", ...values];
}

export function fieldsCsv(items: readonly Item[]): string {
  const rows = items.flatMap((item) =>
    Array.from({ length: FIELD_INTERVALS + 1 }, (_, i) => {
      const z = item.from + ((item.to - item.from) * i) / FIELD_INTERVALS;
      const sample = onAxis(item, z);
      return sample ? [[item.name, z, ...sample]] : [];
    }).flat(),
  );
  return csvText(["element", "z", "quantity", "value", "firstDerivative", "secondDerivative"], rows);
}

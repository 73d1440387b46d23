/** The infrared laser of the FDTD model on two threads: in the box that the stage chooses, and in Winkler's of 280 µm. */
import { infraredLaser } from "../validation/winkler-2024-fdtd/laser.ts";
import { goal } from "./measure.ts";

const BOXES = [
  ["the default box", {}],
  ["a box of 280 µm", { boxMargin: "65 um" }],
] as const;

export async function fdtdLaser(): Promise<string[][]> {
  const rows = [["Infrared laser by FDTD, two threads", "seconds", "goal", ""]];
  for (const [name, keys] of BOXES) {
    const began = performance.now();
    const { peak } = await infraredLaser(keys, 2);
    rows.push(goal(`${name}, ${(peak / 1e6).toPrecision(3)} MW`, (performance.now() - began) / 1000, "≤", 60));
  }
  return rows;
}

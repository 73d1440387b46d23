/** Rstartflg = 1: the run starts from the checkpoint that the last −3 line names. */
import { holderOf } from "../../beam/dealing.ts";
import { InputError } from "../../errors.ts";
import type { TrackerState } from "../../linac/state.ts";
import type { Checkpoint } from "../checkpoint/checkpoint.ts";
import { isShapedLike } from "../checkpoint/layout.ts";
import type { Context } from "./context.ts";
import type { Header } from "./header.ts";
import type { LatticeLine } from "./lattice.ts";
import { unitName } from "./output.ts";

/** Only its types count. */
const STATE: TrackerState = {
  ...{ steps: 0, time: 0, timeStep: 0, centroid: 0, reach: 0, bendsUntil: 0, partitions: 0 },
  ...{ spaceCharge: false, image: false, roundPipe: false },
  reached: { start: 0, middle: 0, end: 0 },
  losses: { pipe: 0, collimators: 0, ends: 0 },
};

export function restartOf(header: Header, lines: readonly LatticeLine[], context: Context): Checkpoint | undefined {
  if (header.Rstartflg !== 1) return undefined;
  const line =
    lines.findLast(({ type }) => type === -3) ??
    header.refuse("Rstartflg", "needs a -3 line that names the checkpoint");
  const { checkpoint, file } = context.checkpoint(
    unitName(line.unit),
    line.origin,
    holderOf(header.Np, context.loading),
  );
  const { bunches, state } = checkpoint;
  if (!(isShapedLike(state, STATE) && state.timeStep > 0))
    throw new InputError("this checkpoint is damaged, or is not that of an IMPACT-T deck", { file });
  if (bunches.length !== header.Nbunch) header.refuse("Nbunch", `must be ${bunches.length}, as in ${file}`);

  if (state.timeStep !== header.Dt && !lines.some(({ type, v }) => type === -4 && v[4] === state.timeStep)) {
    context.warn(
      "restart-settings",
      header.originOf("Dt"),
      `the run goes on with the checkpoint's time step of ${state.timeStep} s. A -4 line changes it`,
    );
  }
  const own = Math.abs(bunches[0].particles.charge[0]);
  if (
    header.Flagdist !== 166 &&
    header.Flagdist !== 167 &&
    Math.abs(own - header.Bcurr / header.Bfreq / header.Np) > 1e-9 * own
  ) {
    context.warn(
      "restart-settings",
      header.originOf("Bcurr"),
      "the particles and their charge come from the checkpoint, and are not those of this Np and Bcurr",
    );
  }
  return checkpoint;
}

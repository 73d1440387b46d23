/** What world.ts is in a browser, where no launcher starts ranks. */
import { type Communicator, SINGLE_PROCESS } from "../communicator.ts";
import type { Twin } from "../twin.ts";

export type Checked = Twin<typeof import("./world.ts"), typeof import("./world.browser.ts")>;

export async function joinJob(): Promise<undefined> {}

export async function world(): Promise<Communicator> {
  return SINGLE_PROCESS;
}

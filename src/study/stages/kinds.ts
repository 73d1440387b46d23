/** The kinds of stage. The code of each loads only for a study that has it. */
import type { Place } from "../../formats/study/reading.ts";
import type { StageSpec } from "../../formats/study/schema.ts";
import type { Planner, Stage } from "./stage.ts";

type Kinds = { readonly [Spec in StageSpec as Spec["kind"]]: () => Promise<{ plan: Planner<Spec> }> };

const KINDS: Kinds = {
  collider: () => import("./collider.ts"),
  envelope: () => import("./envelope.ts"),
  fel: () => import("./fel/stage.ts"),
  linac: () => import("./linac.ts"),
  "n-body": () => import("./n-body.ts"),
  ring: () => import("./ring.ts"),
};

export async function planStage(spec: StageSpec, place: Place): Promise<Stage> {
  const { plan } = await KINDS[spec.kind]();
  return (plan as Planner<StageSpec>)(spec, place);
}

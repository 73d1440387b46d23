/** The kinds of stage. The code of each loads only for a study that has it. */
import type { Place } from "../../formats/study/reading.ts";
import type { StageSpec } from "../../formats/study/schema/study.ts";
import type { Planner, Stage } from "./stage.ts";

type Kinds = { readonly [Spec in StageSpec as Spec["kind"]]: () => Promise<{ plan: Planner<Spec> }> };

const KINDS: Kinds = {
  collider: () => import("./collider/stage.ts"),
  envelope: () => import("./envelope/stage.ts"),
  fel: () => import("./fel/stage.ts"),
  linac: () => import("./linac/stage.ts"),
  "n-body": () => import("./n-body/stage.ts"),
  ring: () => import("./ring/stage.ts"),
};

export async function planStage(spec: StageSpec, place: Place): Promise<Stage> {
  const { plan } = await KINDS[spec.kind]();
  return (plan as Planner<StageSpec>)(spec, place);
}

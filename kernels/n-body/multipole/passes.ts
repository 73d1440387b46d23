/** The passes up and down the tree, each a job for some `indices` of boxes of one generation, and the spot check. */
import { workspace } from "../../scratch";
import { doubleAt, integerAt, setDouble } from "../../simd";
import { FieldPoints } from "../direct";
import { addNear, beginNear, flushNear } from "./near";
import { boxAt, expansionAt, isServed, MultipoleBox, MultipolePlan, rowAt } from "./plan";
import { evaluateLocal, expand } from "./series";
import { addAllLanes, addLane, setLane, TO_CHILD, TO_PARENT, translate } from "./translate";

export function gatherMultipoles(task: i32, thread: i32, plan: MultipolePlan, indices: usize): void {
  const index = integerAt(indices, task);
  const box = boxAt(plan, index);
  if (box.sources === 0) return;
  const multipole = expansionAt(plan, plan.multipoles, index);
  if (box.children === 0) {
    expand(plan, thread, box, box, multipole, false);
    return;
  }
  const tables = plan.tables;
  const batch = workspace(plan.batch, thread);
  for (let lane = 0, child = box.firstChild; lane < box.children; lane++, child++)
    setLane<f64>(batch, lane, TO_PARENT, expansionAt(plan, plan.multipoles, child), boxAt(plan, child), box);
  translate<f64>(batch, box.children, tables.order, tables.swap, tables.toParent, tables.order);
  addAllLanes<f64>(batch, tables.order, multipole);
}

export function spreadLocals(task: i32, thread: i32, plan: MultipolePlan, indices: usize): void {
  const index = integerAt(indices, task);
  const box = boxAt(plan, index);
  if (box.targets === 0) return;
  const local = expansionAt(plan, plan.locals, index);
  if (box.children === 0) {
    evaluateLocal(plan, thread, box, local);
    return;
  }
  const tables = plan.tables;
  const batch = workspace(plan.batch, thread);
  for (let lane = 0; lane < box.children; lane++)
    setLane<f64>(batch, lane, TO_CHILD, local, box, boxAt(plan, box.firstChild + lane));
  translate<f64>(batch, box.children, tables.order, tables.swap, tables.toChild, tables.order);
  for (let lane = 0; lane < box.children; lane++)
    if (isServed(plan, boxAt(plan, box.firstChild + lane)))
      addLane(batch, lane, tables.order, expansionAt(plan, plan.locals, box.firstChild + lane));
}

/** The direct sum of the task's `share` of the sources of `box`, at its rows of `targets`. Each task has its own fields. */
export function sumAtSpots(
  task: i32,
  thread: i32,
  plan: MultipolePlan,
  box: MultipoleBox,
  share: i32,
  targets: usize,
  fields: usize,
): void {
  const near = beginNear(workspace(plan.near, thread), plan, box, targets, rowAt(fields, task * box.targets));
  addNear<f64>(near, task * share, min(share, box.sources - task * share));
  flushNear<f64>(near);
}

/** Adds the task's `share` of the rows of `fields`, times `scale`, at their `places` in the caller's arrays. */
export function scatterFields(
  task: i32,
  _thread: i32,
  fields: usize,
  places: usize,
  share: i32,
  scale: f64,
  to: FieldPoints,
): void {
  for (let i = task * share, end = min(i + share, to.count); i < end; i++) {
    const place = integerAt(places, i);
    const row = rowAt(fields, i);
    setDouble(to.ex, place, doubleAt(to.ex, place) + scale * doubleAt(row, 0));
    setDouble(to.ey, place, doubleAt(to.ey, place) + scale * doubleAt(row, 1));
    setDouble(to.ez, place, doubleAt(to.ez, place) + scale * doubleAt(row, 2));
  }
}

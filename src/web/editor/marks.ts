/** Problems in the text: the line is tinted, and the message stands under it. */
import { type EditorState, StateEffect, type StateEffectType, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Problem } from "../compute/protocol.ts";

/** The nearest that exists, since the text may have changed after it was checked. */
export function lineAt({ doc }: EditorState, line: number): ReturnType<Text["line"]> {
  return doc.line(Math.max(1, Math.min(line, doc.lines)));
}

/** The style sheet shows the message. As a node between the lines, it would cost typed text its line end. */
function marksOf(state: EditorState, problems: readonly Problem[]): DecorationSet {
  const lines = new Map<number, Problem[]>();
  for (const problem of problems) {
    if (problem.line === undefined) continue;
    const { from } = lineAt(state, problem.line);
    lines.set(from, [...(lines.get(from) ?? []), problem]);
  }
  const marks = [...lines].map(([from, here]) => {
    const severity = here.some(({ severity }) => severity === "error") ? "error" : "warning";
    const attributes = { "data-message": here.map(({ message }) => message).join("\n") };
    return Decoration.line({ class: `line-with-${severity}`, attributes }).range(from);
  });
  return Decoration.set(marks, true);
}

export const setProblems: StateEffectType<readonly Problem[]> = StateEffect.define();

export const problemMarks: StateField<DecorationSet> = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes, state }) {
    for (const effect of effects) if (effect.is(setProblems)) return marksOf(state, effect.value);
    return marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

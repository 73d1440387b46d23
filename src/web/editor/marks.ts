/** Problems in the text: the line is tinted, and the message stands under it. */
import { type EditorState, StateEffect, type StateEffectType, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Problem } from "../compute/protocol.ts";

class Message extends WidgetType {
  private readonly problem: Problem;

  constructor(problem: Problem) {
    super();
    this.problem = problem;
  }

  override eq({ problem }: Message): boolean {
    return problem.message === this.problem.message && problem.severity === this.problem.severity;
  }

  toDOM(): HTMLElement {
    const { severity, message } = this.problem;
    return Object.assign(document.createElement("div"), {
      className: `line-message ${severity}`,
      textContent: message,
    });
  }
}

/** The nearest that exists, since the text may have changed after it was checked. */
export function lineAt({ doc }: EditorState, line: number): ReturnType<Text["line"]> {
  return doc.line(Math.max(1, Math.min(line, doc.lines)));
}

function marksOf(state: EditorState, problems: readonly Problem[]): DecorationSet {
  const marks = problems.flatMap((problem) => {
    if (problem.line === undefined) return [];
    const { from, to } = lineAt(state, problem.line);
    return [
      Decoration.line({ class: `line-with-${problem.severity}` }).range(from),
      Decoration.widget({ widget: new Message(problem), block: true, side: 1 }).range(to),
    ];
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

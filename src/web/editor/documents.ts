/** One CodeMirror view for all files of a workspace. Each file keeps its own cursor and history. */
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import type { Problem } from "../compute/protocol.ts";
import { type Workspace, withFile } from "../workspace.ts";
import { bytesOf, changeBetween, textOf } from "./file-text.ts";
import { lineAt, problemMarks, setProblems } from "./marks.ts";
import { syntaxOf } from "./syntax.ts";

/** In pixels, kept in view around a line that changes, for its message. */
const MESSAGE_ROOM = 100;

export class Documents {
  private readonly view: EditorView;
  /** Of the files that were opened and are not shown. */
  private readonly states: Map<string, EditorState> = new Map();
  private readonly onChange: (workspace: Workspace) => void;
  private workspace: Workspace;
  private shown: string | undefined;
  /** Whether the edit under way came from outside, and so is in the workspace already. */
  private following: boolean = false;
  /** Whether the last edit was typed. One from outside is undone apart from it. */
  private typed: boolean = false;

  constructor(parent: HTMLElement, workspace: Workspace, onChange: (workspace: Workspace) => void) {
    this.view = new EditorView({ parent });
    this.workspace = workspace;
    this.onChange = onChange;
  }

  private open(name: string): EditorState | undefined {
    const original = this.workspace.files[name];
    const doc = textOf(original);
    if (doc === undefined) return undefined;
    const report = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) this.typed = !this.following;
      if (!docChanged || this.following) return;
      this.workspace = withFile(this.workspace, name, bytesOf(state.doc.toString(), original));
      this.onChange(this.workspace);
    });
    // The steps of a slider change different digits, and are still undone together.
    const undo = history({ joinToEvent: (_, adjacent) => adjacent || this.following });
    // Tab is not bound, so that it leaves the editor.
    const keys = keymap.of([...defaultKeymap, ...historyKeymap]);
    const label = EditorView.contentAttributes.of({ "aria-label": `Text of ${name}`, tabindex: "0" });
    const look = [lineNumbers(), highlightActiveLine(), syntaxOf(name), problemMarks];
    return EditorState.create({ doc, extensions: [undo, keys, label, look, report] });
  }

  /** False if the file has no text. */
  show(name: string): boolean {
    if (name === this.shown) return true;
    const state = this.states.get(name) ?? this.open(name);
    if (this.shown !== undefined) this.states.set(this.shown, this.view.state);
    this.shown = state && name;
    this.view.setState(state ?? EditorState.create());
    if (state) this.view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main.head, { y: "center" }) });
    return state !== undefined;
  }

  /** Takes in what changed outside. An edit of one file can be undone: that file is then shown, and its name given. */
  follow(workspace: Workspace): string | undefined {
    const [before, after] = [this.workspace.files, workspace.files];
    const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
    const text = changed.length === 1 ? textOf(after[changed[0]]) : undefined;
    const edited = text !== undefined && this.show(changed[0]);
    this.workspace = workspace;
    if (edited) {
      this.replace(text);
      return changed[0];
    }
    for (const name of changed) this.states.delete(name);
    if (changed.some((name) => name === this.shown)) this.shown = undefined;
    return undefined;
  }

  private replace(text: string): void {
    const changes = changeBetween(this.view.state.doc.toString(), text);
    const cursor = {
      selection: { anchor: changes.from },
      effects: EditorView.scrollIntoView(changes.from, { yMargin: MESSAGE_ROOM }),
    };
    this.following = true;
    this.view.dispatch({ changes, ...cursor, annotations: this.typed ? isolateHistory.of("before") : [] });
    this.following = false;
  }

  mark(problems: readonly Problem[]): void {
    const here = problems.filter(({ file }) => file === this.shown);
    const { doc, selection } = this.view.state;
    const { number, to } = doc.lineAt(selection.main.head);
    const atCursor = here.some(({ line, severity }) => line === number && severity === "error");
    const scroll = atCursor ? [EditorView.scrollIntoView(to, { yMargin: MESSAGE_ROOM })] : [];
    this.view.dispatch({ effects: [setProblems.of(here), ...scroll] });
  }

  jumpTo(line: number): void {
    const { from, text } = lineAt(this.view.state, line);
    const anchor = from + text.length - text.trimStart().length;
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  close(): void {
    this.view.destroy();
  }
}

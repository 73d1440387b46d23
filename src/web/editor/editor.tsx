/** The files of the workspace in tabs, the text of one, and the list of problems. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "../compute/protocol.ts";
import { Tabs } from "../results/tabs.tsx";
import type { Workspace } from "../workspace.ts";
import { Documents } from "./documents.ts";
import { describeFile } from "./file-text.ts";
import { ProblemList } from "./problem-list.tsx";
import "./editor.css";

interface Props {
  readonly workspace: Workspace;
  readonly problems: readonly Problem[];
  onChange(workspace: Workspace): void;
}

function Files({ workspace, problems, onChange }: Props): JSX.Element {
  const { entry, files } = workspace;
  const others = Object.keys(files).filter((name) => name !== entry);
  const names = [entry, ...others.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))];
  const [chosen, choose] = useState(entry);
  const [hasText, setHasText] = useState(true);
  const active = names.includes(chosen) ? chosen : entry;
  const host = useRef<HTMLDivElement>(null);
  const documents = useRef<Documents | undefined>(undefined);
  const report = useRef(onChange);
  report.current = onChange;

  useLayoutEffect(() => {
    documents.current = new Documents(host.current as HTMLElement, workspace, (next) => report.current(next));
    return () => documents.current?.close();
  }, []);
  useLayoutEffect(() => {
    const name = documents.current?.follow(workspace) ?? active;
    choose(name);
    setHasText(documents.current?.show(name) ?? false);
  }, [workspace, active]);
  useLayoutEffect(() => documents.current?.mark(problems), [problems, active]);
  useLayoutEffect(() => {
    const tab = host.current?.parentElement?.querySelector('[aria-selected="true"]');
    tab?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [active]);

  const jump = (file: string, line: number): void => {
    choose(file);
    if (!documents.current?.show(file)) return;
    if (host.current) host.current.hidden = false;
    documents.current.jumpTo(line);
  };
  return (
    <section class="editor" aria-label="Input">
      <Tabs label="Files" titles={names} active={active} onChoose={choose} />
      <div class="editor-text" role="tabpanel" aria-label={active} ref={host} hidden={!hasText} />
      {!hasText && files[active] && <p class="editor-note">{describeFile(files[active])}</p>}
      <ProblemList problems={problems} files={names} onJump={jump} />
    </section>
  );
}

/** Another entry starts afresh, on its own tab. */
export function Editor(props: Props): JSX.Element {
  return <Files key={props.workspace.entry} {...props} />;
}

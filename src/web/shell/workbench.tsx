/** The view of an open input: the header, the beamline, the editor and the results. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Beamline } from "../beamline/beamline.tsx";
import type { Problem } from "../compute/protocol.ts";
import { Editor } from "../editor/editor.tsx";
import { choose } from "../opening/offers.ts";
import { Results } from "../results/results.tsx";
import type { Session } from "../session.ts";
import { examples } from "../sources.ts";
import { editsOf } from "../storage/edits.ts";
import type { Project } from "../storage/project.ts";
import type { Workspace } from "../workspace.ts";
import { downloadsOf } from "./downloads.ts";
import { Logo } from "./logo.tsx";
import { Menu } from "./menu.tsx";
import { Notices } from "./notices.tsx";
import { RunControls } from "./run-controls.tsx";
import { useEntries, useInspection } from "./use-inspection.ts";
import { useRuns } from "./use-runs.ts";

interface Props {
  readonly session: Session;
  readonly project: Project;
}

function Opening({ session }: Pick<Props, "session">): JSX.Element {
  const ask = (kind: "files" | "folder"): void => choose(kind, (offered) => session.receive(offered));
  const own = [
    { label: "Files…", act: () => ask("files") },
    { label: "A folder…", act: () => ask("folder") },
    { label: "Opened before…", act: () => location.assign("#welcome") },
  ];
  const bundled = examples().map(({ id, title }) => ({ label: title, act: () => location.assign(`#example/${id}`) }));
  return (
    <nav aria-label="Inputs">
      <a class="name" href="#welcome">
        <Logo />
      </a>
      <Menu label="Open" items={own} />
      <Menu label="Examples" items={bundled} />
    </nav>
  );
}

function Title({ session, project: { original, workspace } }: Props): JSX.Element {
  const entries = useEntries(session.compute, workspace);
  const isEdited = useMemo(() => editsOf(original, workspace).length > 0, [original, workspace]);
  return (
    <div class="title">
      <h1>{workspace.title}</h1>
      {entries.length > 1 && (
        <select
          aria-label="File to open"
          value={workspace.entry}
          onChange={({ currentTarget }) => session.edit({ ...workspace, entry: currentTarget.value })}
        >
          {entries.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      )}
      {isEdited && (
        <>
          <span class="muted">edited</span>
          <button type="button" class="link" onClick={() => session.revert()}>
            Back to the original
          </button>
        </>
      )}
    </div>
  );
}

function joined(first: readonly Problem[] = [], second: readonly Problem[] = []): Problem[] {
  const keyed = [...first, ...second].map((it): [string, Problem] => [[it.file, it.line, it.message].join(), it]);
  return [...new Map(keyed).values()];
}

export function Workbench({ session, project }: Props): JSX.Element {
  const { compute } = session;
  const { workspace } = project;
  const inspection = useInspection(compute, workspace);
  const runs = useRuns(compute, workspace);
  const { run } = runs;
  // After an edit, the lines that a run has named may be others.
  const met = run?.workspace === workspace ? run.outcome?.problems : undefined;
  const problems = useMemo(() => joined(inspection?.problems, met), [inspection, met]);
  const isShownOnly = inspection?.kind === "particles";
  // Progress redraws the page ten times a second, and these two need not follow.
  const [beamline, editor] = useMemo(() => {
    const props = { workspace, onChange: (edited: Workspace) => session.edit(edited) };
    return [
      <Beamline key="beamline" {...props} inspection={inspection} />,
      <Editor key="editor" {...props} problems={problems} />,
    ];
  }, [workspace, inspection, problems]);
  return (
    <>
      <header class="bar">
        <Opening session={session} />
        <Title session={session} project={project} />
        <div class="actions">
          {!isShownOnly && <RunControls inspection={inspection} threads={compute.threads} runs={runs} />}
          <Menu label="Download" items={downloadsOf(workspace, inspection?.record ?? run?.record, run?.outcome)} />
        </div>
      </header>
      <Notices session={session} />
      <main class="workbench">
        {!isShownOnly && <div class="across">{beamline}</div>}
        {!inspection?.record && <div class="input">{editor}</div>}
        <Results inspection={inspection} runs={runs} isOutdated={run !== undefined && run.workspace !== workspace} />
      </main>
    </>
  );
}

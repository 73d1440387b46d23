/** The beamline across the page, a list of its elements, and the form of the one that is chosen. */
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { DrawnElement } from "../../report/record.ts";
import type { Inspection } from "../compute/protocol.ts";
import { bytesOf } from "../editor/file-text.ts";
import { type Workspace, withFile } from "../workspace.ts";
import { Drawing } from "./drawing.tsx";
import { ElementForm } from "./element-form.tsx";
import { definitionsOf } from "./elements.ts";
import "./beamline.css";

interface Props {
  readonly workspace: Workspace;
  readonly inspection: Inspection | undefined;
  onChange(workspace: Workspace): void;
}

/** The value, or the last one that there was. */
function useLast<Value>(value: Value | undefined): Value | undefined {
  const last = useRef(value);
  last.current = value ?? last.current;
  return last.current;
}

const NOTHING: readonly DrawnElement[] = [];

function Line({ workspace, inspection, onChange }: Props): JSX.Element | null {
  const [chosen, choose] = useState<string | undefined>(undefined);
  const list = useRef<HTMLSelectElement>(null);
  const broken = !inspection?.report && inspection?.problems.some(({ severity }) => severity === "error");
  const good = useLast(broken ? undefined : inspection);
  const { kind, beamline = NOTHING, drawingEnd = 0 } = good ?? inspection ?? {};
  const current = useMemo(() => kind && definitionsOf(workspace, kind), [workspace, kind]);
  const definitions = useLast(current);
  // They belong to the text that was drawn, and not to a later one.
  const ids = useMemo(() => definitions?.idsOf(beamline) ?? [], [beamline]);
  const elements = definitions?.elements ?? [];
  if (beamline.length === 0 && elements.length === 0) return null;

  const element = elements.find(({ id }) => id === chosen);
  const edit = (text: string): void => {
    if (current) onChange(withFile(workspace, current.file, bytesOf(text, workspace.files[current.file])));
  };
  const close = (): void => {
    choose(undefined);
    list.current?.focus();
  };
  const dismiss = (event: KeyboardEvent): void => {
    if (event.key === "Escape" && element) close();
  };
  return (
    <section class={broken ? "beamline outdated" : "beamline"} aria-label="Beamline" onKeyDown={dismiss}>
      <select
        ref={list}
        aria-label="Element"
        value={element?.id ?? ""}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        <option value="">Choose an element</option>
        {elements.map(({ id, name, kind }) => (
          <option key={id} value={id}>
            {name === kind ? name : `${name} (${kind})`}
          </option>
        ))}
      </select>
      {beamline.length > 0 ? (
        <Drawing elements={beamline} until={drawingEnd} ids={ids} chosen={element?.id} onChoose={choose} />
      ) : (
        <p class="muted">{broken ? "The beamline is drawn once the error is mended." : "There is nothing to draw."}</p>
      )}
      {element && (
        <ElementForm
          key={element.id}
          element={element}
          drawn={beamline[ids.indexOf(element.id)]}
          disabled={!current}
          onEdit={edit}
          onClose={close}
        />
      )}
    </section>
  );
}

/** Another entry starts afresh. */
export function Beamline(props: Props): JSX.Element {
  return <Line key={props.workspace.entry} {...props} />;
}

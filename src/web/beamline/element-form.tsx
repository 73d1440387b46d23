/** The values of one element. Those that are not written are shown on request. */
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { EditableElement } from "../../formats/text/editable.ts";
import type { DrawnElement } from "../../report/record.ts";
import { FieldControl } from "./field-control.tsx";

interface Props {
  readonly element: EditableElement;
  /** Where it stands first, if it is drawn. */
  readonly drawn: DrawnElement | undefined;
  /** While the text cannot be read. */
  readonly disabled: boolean;
  onEdit(text: string): void;
  onClose(): void;
}

export function ElementForm({ element, drawn, disabled, onEdit, onClose }: Props): JSX.Element {
  const [all, showAll] = useState(false);
  const fields = useMemo(() => element.fields(), [element]);
  // A field keeps its place while the form is open, so that no slider moves or vanishes under the pointer.
  const places = useRef(new Map<string, { place: number; shown: boolean }>()).current;
  for (const { key, given } of fields.toSorted((a, b) => Number(b.given) - Number(a.given))) {
    const { place = places.size, shown = false } = places.get(key) ?? {};
    places.set(key, { place, shown: shown || given });
  }
  const placeOf = (key: string): number => places.get(key)?.place ?? 0;
  const usual = fields.filter(({ key }) => places.get(key)?.shown);
  const shown = (all ? fields : usual).toSorted((a, b) => placeOf(a.key) - placeOf(b.key));
  const starts: Record<string, number> = drawn ? { at: drawn.from, length: drawn.to - drawn.from } : {};
  return (
    <fieldset class="element-form" aria-label={`Values of ${element.name}`}>
      <div class="element-head">
        <b>{element.name}</b>
        {element.kind !== element.name && <span class="muted">{element.kind}</span>}
      </div>
      <fieldset class="fields" disabled={disabled}>
        {shown.map((field) => (
          <FieldControl key={field.key} field={field} start={starts[field.key] ?? 0} onEdit={onEdit} />
        ))}
        {fields.length === 0 && <p class="muted">It has no values to set here.</p>}
      </fieldset>
      <div class="element-actions">
        {(all || usual.length < fields.length) && (
          <button type="button" class="link" aria-expanded={all} onClick={() => showAll(!all)}>
            {all ? "Fewer values" : `${fields.length - usual.length} more`}
          </button>
        )}
        <button type="button" class="link" onClick={onClose}>
          Close
        </button>
      </div>
    </fieldset>
  );
}

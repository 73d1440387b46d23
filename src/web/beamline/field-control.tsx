/** One value of an element: its box, its slider and what it means. */
import type { JSX } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { InputError } from "../../errors.ts";
import type { Field, Numeric } from "../../formats/text/editable.ts";
import { needsExponent, numberText } from "../../report/scales.ts";
import { extended, rangeAround } from "./slider-range.ts";

interface SliderProps {
  readonly field: Field;
  readonly numeric: Numeric;
  readonly value: number;
  onSlide(text: string): void;
}

function Slider({ field, numeric, value, onSlide }: SliderProps): JSX.Element {
  // The range follows a value that was typed, and never the slider's own.
  const kept = useRef({ value, unit: field.unit, range: rangeAround(value, field, numeric) });
  const [, redraw] = useState(kept.current.range);
  if (value !== kept.current.value || field.unit !== kept.current.unit)
    kept.current = { value, unit: field.unit, range: rangeAround(value, field, numeric) };
  const { range } = kept.current;
  const slide = (to: number): void => {
    const text = numberText(to, 12, needsExponent(Math.max(-range.min, range.max) / 2));
    kept.current.value = Number(text);
    onSlide(text);
  };
  const release = (at: number): void => {
    kept.current.range = extended(range, at, numeric);
    redraw(kept.current.range);
  };
  return (
    <input
      type="range"
      aria-label={field.key}
      aria-valuetext={`${value} ${field.unit}`}
      {...range}
      value={value}
      onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
      onChange={({ currentTarget }) => release(currentTarget.valueAsNumber)}
    />
  );
}

interface Props {
  readonly field: Field;
  /** Where the slider starts if the value is not written and has no default. */
  readonly start: number;
  /** Gets the new text of the file. */
  onEdit(text: string): void;
}

export function FieldControl({ field, start, onEdit }: Props): JSX.Element {
  const { key, description, unit, text, given, numeric, choices, note } = field;
  const id = useId();
  /** What is being typed. It counts from Enter on, or when the box is left. */
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const [refusal, setRefusal] = useState("");
  const enter = (entered: string): void => {
    try {
      if (entered !== "") onEdit(field.set(entered));
      setDraft(undefined);
      setRefusal("");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      setRefusal(error.message);
    }
  };
  const commit = (): void => enter(draft?.trim().replaceAll("−", "-") ?? "");
  const shared = { id, "aria-describedby": `${id}-about` };
  return (
    <div class={given ? "field" : "field unset"}>
      <label for={id}>{key}</label>
      {choices ? (
        <select {...shared} value={text} onChange={({ currentTarget }) => enter(currentTarget.value)}>
          {choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          type="text"
          class={numeric ? "number" : ""}
          autocomplete="off"
          spellcheck={false}
          aria-invalid={refusal !== ""}
          value={draft ?? (given ? text : "")}
          placeholder={text || "not set"}
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && commit()}
          onBlur={commit}
        />
      )}
      {numeric && <span class="unit">{unit.replace("^2", "²")}</span>}
      {numeric && <Slider field={field} numeric={numeric} value={numeric.value ?? start} onSlide={enter} />}
      <p id={`${id}-about`} class={refusal ? "refusal" : ""} aria-live="polite">
        {refusal || description.replaceAll("`", "")} {!refusal && note && <em>{note}</em>}
      </p>
    </div>
  );
}

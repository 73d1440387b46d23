/** The results as numbers: a few under the plots, and all in a table. */
import type { JSX } from "preact";
import { locate } from "../../errors.ts";
import type { RunRecord } from "../../report/record.ts";
import { resultRows } from "../../report/result-rows.ts";
import type { Problem } from "../compute/protocol.ts";

interface Props {
  readonly record: RunRecord;
  readonly before?: RunRecord;
}

const OF_THE_BEAM = /^(Kinetic energy|rms size|rms length|Normalised emittance)/;
const KEY_COUNT = 4;

/** What the last stage has found, if anything, and else the beam. */
export function KeyResults({ record }: Props): JSX.Element {
  const rows = resultRows(record);
  const stage = record.stages?.at(-1);
  const found = rows.filter(([label]) => label.startsWith(`${stage?.name}.`));
  const shown = [...found, ...rows.filter(([label]) => OF_THE_BEAM.test(label))].slice(0, KEY_COUNT);
  return (
    <dl class="key-results">
      {shown.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function ResultTable({ record, before }: Props): JSX.Element {
  const earlier = before && new Map(resultRows(before));
  return (
    <table class="result-table">
      {earlier && (
        <thead>
          <tr>
            <td />
            <th scope="col">This run</th>
            <th scope="col">The run before</th>
          </tr>
        </thead>
      )}
      <tbody>
        {resultRows(record).map(([label, value]) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            <td>{value}</td>
            {earlier && <td class="muted">{earlier.get(label) ?? "–"}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function RunProblems({ problems }: { readonly problems: readonly Problem[] }): JSX.Element {
  return (
    <ul class="run-problems">
      {problems.map((problem) => (
        <li key={locate(problem, problem.message)} class={`notice ${problem.severity}`}>
          {locate(problem, problem.message)}
        </li>
      ))}
    </ul>
  );
}

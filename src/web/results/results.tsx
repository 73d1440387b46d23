/** The plots in tabs, the numbers, and how the run ended. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { counted, duration } from "../../cli/units.ts";
import { type Panel, panelsOf } from "../../report/panels.ts";
import type { RunSummary } from "../../study/summary.ts";
import type { Inspection } from "../compute/protocol.ts";
import type { Run, Runs } from "../shell/use-runs.ts";
import { KeyResults, ResultTable, RunProblems } from "./numbers.tsx";
import { Prospect } from "./prospect.tsx";
import { Tabs } from "./tabs.tsx";
import "./results.css";

interface Props {
  readonly inspection: Inspection | undefined;
  readonly runs: Runs;
  /** Whether the input was edited after the run began. */
  readonly isOutdated: boolean;
}

const NUMBERS = "Numbers";

const ENDINGS: Readonly<Record<RunSummary["ending"], string>> = {
  end: "Finished in",
  "step-limit": "Reached the limit of steps in",
  "all-lost": "Lost every particle in",
  interrupted: "Stopped after",
};

function statusOf({ outcome, fraction, record }: Run): string {
  if (!outcome) return "Running…";
  if (outcome.summary) return `${ENDINGS[outcome.summary.ending]} ${duration(outcome.summary.seconds)}`;
  if (outcome.problems.some(({ severity }) => severity === "error")) return record ? "Failed" : "Not run";
  return `Stopped at ${Math.floor(100 * (fraction ?? 0))} %`;
}

function Plots({ panel }: { readonly panel: Panel }): JSX.Element {
  const markup = useMemo(() => panel.plots().join(""), [panel]);
  // The report's plots escape every name.
  return <div class="plots" dangerouslySetInnerHTML={{ __html: markup }} />;
}

export function Results({ inspection, runs: { run, before, isRunning, clearBefore }, isOutdated }: Props): JSX.Element {
  const [chosen, choose] = useState<string>();
  // Until a run has something to show, the one before holds its place.
  const record = inspection?.record ?? run?.record ?? before;
  const overlay = run?.record && before;
  const panels = useMemo(() => (record ? panelsOf(record, overlay) : []), [record, overlay]);
  const titles = [...panels.map(({ title }) => title), NUMBERS];
  const active = titles.find((title) => title === chosen) ?? titles[0];
  const panel = panels.find(({ title }) => title === active);
  const problems = (inspection?.record ? inspection.problems : run?.outcome?.problems) ?? [];
  const errors = problems.filter(({ severity }) => severity === "error");
  const warnings = problems.filter(({ severity }) => severity === "warning");
  const failure = isOutdated ? [] : errors;
  const isRefusal = inspection?.problems.some(({ severity }) => severity === "error");
  return (
    <section class="results" aria-label="Results">
      <div class="results-bar">
        {record && <Tabs label="Plots" titles={titles} active={active} onChoose={choose} />}
        <span class="status" role="status">
          {run && statusOf(run)}
          {isOutdated && record && ", edited since"}
        </span>
        {warnings.length > 0 && record && (
          <button type="button" class="link warning" onClick={() => choose(NUMBERS)}>
            {counted(warnings.length, "warning")}
          </button>
        )}
        {overlay && (
          <button type="button" class="link" onClick={clearBefore}>
            Clear the run before
          </button>
        )}
      </div>
      {(record || !isRefusal) && <RunProblems problems={failure} />}
      {!record && (isRunning ? <p class="loading">Making the beam…</p> : <Prospect inspection={inspection} />)}
      {record && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach it for that
        <div key={active} class="panel" role="tabpanel" aria-label={active} tabIndex={0}>
          {panel && <Plots panel={panel} />}
          {!panel && <RunProblems problems={warnings} />}
          {!panel && <ResultTable record={record} before={overlay} />}
        </div>
      )}
      {record && panel && <KeyResults record={record} />}
    </section>
  );
}

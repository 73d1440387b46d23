/** What the worker finds in the input, kept up with the edits. */
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Compute, Inspection } from "../compute/protocol.ts";
import type { Workspace } from "../workspace.ts";

/** So that a word half typed is not called an error. */
const PAUSE_MILLISECONDS = 200;

/** Until an edit is inspected, this is the inspection from before it. */
export function useInspection(compute: Compute, workspace: Workspace): Inspection | undefined {
  const [last, setLast] = useState<{ entry: string; inspection: Inspection }>();
  const { entry } = workspace;
  const inspection = last?.entry === entry ? last.inspection : undefined;
  useEffect(() => {
    let isCurrent = true;
    const inspect = async (): Promise<void> => {
      const found = await compute.inspect(workspace);
      if (isCurrent) setLast({ entry, inspection: found });
    };
    const timer = setTimeout(inspect, inspection ? PAUSE_MILLISECONDS : 0);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [workspace]);
  return inspection;
}

/** The files that could be opened, the open one among them. They are looked for again when files come or go. */
export function useEntries(compute: Compute, { entry, files }: Workspace): string[] {
  const [entries, setEntries] = useState<string[]>([]);
  useEffect(() => void compute.entries(files).then(setEntries), [Object.keys(files).length]);
  return useMemo(() => (entries.includes(entry) ? entries : [entry, ...entries]), [entries, entry]);
}

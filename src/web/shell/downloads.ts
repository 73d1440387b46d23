/** What the user can take away. */
import { zipSync } from "fflate";
import { basename } from "pathe";
import { reportHtml } from "../../report/html.ts";
import type { RunRecord } from "../../report/record.ts";
import type { Outcome } from "../compute/protocol.ts";
import type { Workspace } from "../workspace.ts";
import type { MenuItem } from "./menu.tsx";

function save(name: string, content: Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Without an outcome that has one, the report is made of the record: that of a stopped run, or of a particle file. */
export function downloadsOf({ title, entry, files }: Workspace, record?: RunRecord, outcome?: Outcome): MenuItem[] {
  const stem =
    title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "beamlet";
  const results = outcome?.files ?? {};
  const zip = (name: string, content: Workspace["files"]): void =>
    save(`${stem}-${name}.zip`, zipSync(content, { level: 1 }));
  return [
    { label: "All results (zip)", act: Object.keys(results).length > 0 ? () => zip("results", results) : undefined },
    {
      label: "Report (HTML)",
      act: record && (() => save(`${stem}-report.html`, results["report.html"] ?? reportHtml([record]))),
    },
    { label: "Input with your edits (zip)", act: () => zip("input", files) },
    { label: `Only ${basename(entry)}`, act: () => save(basename(entry), files[entry]) },
  ];
}

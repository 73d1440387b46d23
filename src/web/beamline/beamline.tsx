/** The beamline, drawn across the page. */
import type { JSX } from "preact";
import { beamlineStrip, STRIP_HEIGHT } from "../../report/beamline-strip.ts";
import { frameOf, svgOf } from "../../report/frame.ts";
import { rangeOf } from "../../report/scales.ts";
import type { Inspection } from "../compute/protocol.ts";
import type { Workspace } from "../workspace.ts";

interface Props {
  readonly workspace: Workspace;
  readonly inspection: Inspection | undefined;
  onChange(workspace: Workspace): void;
}

export function Beamline({ inspection }: Props): JSX.Element {
  const elements = inspection?.beamline ?? [];
  const z = { label: "z", unit: "m", range: rangeOf(elements.map(({ from, to }) => [from, to])) };
  const strip = beamlineStrip(elements, frameOf(z, z, { right: 1300, top: 0, bottom: STRIP_HEIGHT }));
  // The strip escapes all names.
  return <section dangerouslySetInnerHTML={{ __html: svgOf("Beamline", 1340, STRIP_HEIGHT, [strip]) }} />;
}

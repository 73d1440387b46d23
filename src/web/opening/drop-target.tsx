/** Takes a drop anywhere on the page. */
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Offered } from "./intake.ts";
import { dropped } from "./offers.ts";

export function DropTarget({ onOffer }: { onOffer(offered: Promise<Offered[]>): void }): JSX.Element {
  // Entering a child comes before leaving its parent, so the count is 0 only outside the page.
  const [depth, setDepth] = useState(0);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragleave" | "dragover" | "drop", act?: (files: DataTransfer) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Or the editor would paste the file, and the browser would leave the page for it.
        event.preventDefault();
        event.stopPropagation();
        act?.(event.dataTransfer);
      };
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    on("dragenter", () => setDepth((count) => count + 1));
    on("dragleave", () => setDepth((count) => Math.max(0, count - 1)));
    on("dragover");
    on("drop", (files) => {
      setDepth(0);
      onOffer(dropped(files));
    });
    return () => listening.abort();
  }, [onOffer]);
  return (
    <div class="drop-target" hidden={depth === 0}>
      Drop to open, or to add a missing file
    </div>
  );
}

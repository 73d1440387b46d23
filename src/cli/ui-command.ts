/** `beamlet ui` */
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../errors.ts";
import { define } from "./command.ts";
import type { Terminal } from "./terminal.ts";

interface UiFlags {
  readonly port?: number;
  readonly out?: string;
}

function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("Expected a port from 0 to 65535.");
  return Number(text);
}

async function uiCommand(path: string | undefined, flags: UiFlags, terminal: Terminal): Promise<number> {
  const { readApp, writeApp } = await import("./ui-app.ts");
  const { out } = flags;
  if (out !== undefined) {
    if (path !== undefined || flags.port !== undefined)
      throw new InputError("--out writes the app alone and serves nothing, so it takes neither a path nor --port");
    const files = writeApp(readApp(), out);
    terminal.result({ out, files }, () => `Wrote the app to ${out}. Any static host can serve that folder.`);
    return 0;
  }
  const [{ ServedFolder }, { serve }] = await Promise.all([import("./ui-folder.ts"), import("./ui-server.ts")]);
  const folder = path === undefined ? undefined : new ServedFolder(path);
  const leftOut = folder?.list().leftOut ?? [];
  const warnings = leftOut.map(({ name, reason }) => ({
    code: "not-served",
    message: `not served: ${reason}`,
    file: name,
  }));
  const { url, port } = await serve(readApp(), folder, flags.port);
  for (const warning of warnings) terminal.warn(warning);
  terminal.result({ url, port, warnings }, () => `Beamlet is at ${url}\nOpen that in a browser. Ctrl-C stops it.`);
  return 0;
}

export function addUiCommand(beamlet: Command): void {
  define(
    beamlet
      .command("ui")
      .description("serve the browser app on this machine, or write it for a static host")
      .argument("[path]", "a folder to open, or a file to open with its folder (default: none)")
      .option("--port <n>", "0 for any free port (default: 8511, or another if that is in use)", portNumber)
      .option("--out <dir>", "write the app to this folder, and serve nothing"),
    uiCommand,
  );
}

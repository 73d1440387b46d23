/** The worker's program. */
import { entriesOf } from "./entries.ts";
import { inspect } from "./inspect.ts";
import type { Reply, Request } from "./messages.ts";
import { mount } from "./mount.ts";
import { runWorkspace, warm } from "./run.ts";

function reply(message: Reply, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

async function serve(request: Request): Promise<void> {
  switch (request.kind) {
    case "entries":
      return reply({ kind: "answer", answer: await entriesOf(request.files) });
    case "inspect":
      return reply({ kind: "answer", answer: await inspect(request.workspace, await mount(request.workspace)) });
    case "warm":
      await warm();
      return reply({ kind: "answer", answer: null });
    case "run": {
      const answer = await runWorkspace(request, await mount(request.workspace), reply);
      const buffers = Object.values(answer.files).map(({ buffer }) => buffer as ArrayBuffer);
      return reply({ kind: "answer", answer }, buffers);
    }
  }
}

let queue: Promise<void> = Promise.resolve();

self.onmessage = ({ data }: MessageEvent<Request>): void => {
  queue = queue
    .then(() => serve(data))
    .catch((error: unknown) => reply({ kind: "failure", cause: error instanceof Error ? error.message : `${error}` }));
};

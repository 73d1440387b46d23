/** The page's end of one worker. */
import type { Answers, News, Reply, Request } from "./messages.ts";

interface Pending {
  resolve(answer: never): void;
  reject(error: Error): void;
  onNews?(news: News): void;
}

export class Remote {
  private readonly worker: Worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  /** The worker answers in this order. */
  private readonly pending: Pending[] = [];
  private failure?: Error;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if (data.kind === "answer") this.pending.shift()?.resolve(data.answer as never);
      else if (data.kind === "failure") this.end(data.cause);
      else this.pending.at(0)?.onNews?.(data);
    };
    this.worker.onmessageerror = (): void => this.end("its answer did not fit in memory");
    this.worker.onerror = (event: ErrorEvent): void => {
      event.preventDefault();
      this.end(event.message || "its program could not be loaded. Reload the page");
    };
  }

  get ended(): boolean {
    return this.failure !== undefined;
  }

  /** Rejects if the worker ends first. */
  ask<Kind extends Request["kind"]>(
    request: Request & { readonly kind: Kind },
    onNews?: Pending["onNews"],
  ): Promise<Answers[Kind]> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.worker.postMessage(request);
      this.pending.push({ resolve, reject, onNews });
    });
  }

  /** Its threads end with it, and all its memory is given back. */
  end(cause: string = "it was stopped"): void {
    this.failure ??= new Error(cause);
    this.worker.terminate();
    for (const { reject } of this.pending.splice(0)) reject(this.failure);
  }
}

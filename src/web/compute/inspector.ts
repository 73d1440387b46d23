/** The worker that reads input. It has one inspection at a time, and of those that wait it takes only the newest. */
import type { Workspace } from "../workspace.ts";
import { kindOf } from "./kinds.ts";
import type { Inspection } from "./protocol.ts";
import { Remote } from "./remote.ts";

/** For so many milliseconds an inspection may keep a newer one waiting. */
const PATIENCE = 3000;

export class Inspector {
  /** Those in which no error was found. */
  readonly passed: WeakSet<Workspace> = new WeakSet();
  private remote: Remote = new Remote();
  private newest?: Workspace;
  private waiting: ((inspection: Inspection) => void)[] = [];
  private busy: boolean = false;
  private impatience?: ReturnType<typeof setTimeout>;

  /** It rejects only if a second worker fails too, as the first may have been ended for an inspection's sake. */
  entries(files: Workspace["files"]): Promise<string[]> {
    const ask = (): Promise<string[]> => this.living().ask({ kind: "entries", files });
    return ask().catch(ask);
  }

  inspect(workspace: Workspace): Promise<Inspection> {
    this.newest = workspace;
    const answer = new Promise<Inspection>((resolve) => this.waiting.push(resolve));
    if (this.busy) this.impatience ??= setTimeout(() => this.remote.end(), PATIENCE);
    else void this.work();
    return answer;
  }

  private living(): Remote {
    if (this.remote.ended) this.remote = new Remote();
    return this.remote;
  }

  private async work(): Promise<void> {
    this.busy = true;
    while (this.newest) {
      const [workspace, callers] = [this.newest, this.waiting.splice(0)];
      this.newest = undefined;
      const inspection = await this.attempt(workspace);
      clearTimeout(this.impatience);
      this.impatience = undefined;
      if (inspection) for (const resolve of callers) resolve(inspection);
      else this.waiting.unshift(...callers);
    }
    this.busy = false;
  }

  /** Undefined if it failed, and a newer one waits. */
  private async attempt(workspace: Workspace): Promise<Inspection | undefined> {
    const { entry, files } = workspace;
    try {
      const inspection = await this.living().ask({ kind: "inspect", workspace });
      if (inspection.problems.every(({ severity }) => severity !== "error")) this.passed.add(workspace);
      return inspection;
    } catch (error) {
      if (this.newest) return undefined;
      const message = `the worker that reads the input failed: ${(error as Error).message}`;
      return { kind: kindOf(entry, files[entry]), problems: [{ severity: "error", message }], beamline: [] };
    }
  }
}

/** Which input is open, and what the user is told about it. The page is drawn from this state. */
import { basename } from "pathe";
import { kindOf } from "./compute/kinds.ts";
import type { Compute } from "./compute/protocol.ts";
import { belongTo, withAdded } from "./opening/adding.ts";
import { type Intake, listed, type Offered, takeIn } from "./opening/intake.ts";
import { examples, served } from "./sources.ts";
import { withEdits } from "./storage/edits.ts";
import { idOfOpened, keptOf, type Project, restored } from "./storage/project.ts";
import { type Kept, Store } from "./storage/store.ts";
import type { Workspace } from "./workspace.ts";

export interface Notice {
  readonly severity: "note" | "warning" | "error";
  readonly text: string;
  readonly action?: { readonly label: string; act(): void };
}

export interface SessionState {
  /** Absent on the welcome view. */
  readonly project?: Project;
  readonly isLoading: boolean;
  /** By their topics, so that a newer one replaces an older. */
  readonly notices: Readonly<Record<string, Notice | undefined>>;
  readonly kept: readonly [string, Kept][];
  /** The title of what `beamlet ui PATH` serves. */
  readonly served?: string;
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** Whether it is a study or a deck, and so may have use for further files. */
function isInput({ entry, files }: Workspace): boolean {
  return kindOf(entry, files[entry]) !== "particles";
}

export class Session {
  state: SessionState = { isLoading: true, notices: {}, kept: [] };
  readonly compute: Compute;
  private readonly onState: () => void;
  private readonly store: Store;
  /** Counts the openings, so that a slow one does not overtake a later. */
  private visits: number = 0;

  constructor(compute: Compute, onState: () => void) {
    this.compute = compute;
    this.onState = onState;
    this.store = new Store({
      onFailure: (error) => {
        const text = `This browser could not store your work (${reasonOf(error)}). Download the input to keep your edits.`;
        this.tell("storage", { severity: "warning", text });
      },
      onWriteElsewhere: (id) => {
        if (id !== this.state.project?.id) return;
        const text = "This input was changed in another tab. An edit here would replace what was stored there.";
        this.tell("tab", { severity: "warning", text, action: { label: "Load it", act: () => this.follow() } });
      },
    });
  }

  get wouldLoseWork(): boolean {
    return !this.store.isSaved && this.state.notices.storage !== undefined;
  }

  tell(topic: string, notice: Notice | undefined): void {
    this.update({ notices: { ...this.state.notices, [topic]: notice } });
  }

  /** Opens what the address names. A bare one names the served input, if there is one. */
  async follow(): Promise<void> {
    const visit = ++this.visits;
    const address = location.hash.slice(1);
    this.update({ isLoading: true, notices: { storage: this.state.notices.storage } });
    let project: Project | undefined;
    try {
      project = await this.load(address);
    } catch (error) {
      this.tell("opening", { severity: "error", text: reasonOf(error) });
    }
    const kept = project ? [] : await this.store.all();
    if (visit === this.visits) this.update({ project, kept, isLoading: false });
  }

  /** Opens the files, or adds them to the open input if that is where they belong. */
  async receive(offered: Promise<Offered[]>): Promise<void> {
    try {
      const intake = await takeIn(await offered);
      const names = Object.keys(intake.files);
      const entries = await this.compute.entries(intake.files);
      const open = this.state.project?.workspace;
      const problems = open && entries.length > 0 ? (await this.compute.inspect(open)).problems : [];
      if (open && names.length > 0 && (entries.length === 0 || belongTo(open, problems, names))) this.add(intake);
      else if (entries.length > 0) await this.open(intake, entries);
      else {
        const among = names.length > 0 ? ` in ${listed(names)}` : "";
        const text = `Found no study, IMPACT-T deck, Genesis deck or particle file${among}.`;
        this.tell("opening", { severity: "error", text });
      }
      const text = intake.leftOut.join(" ");
      this.tell("left out", text ? { severity: "note", text } : undefined);
    } catch (error) {
      this.tell("opening", { severity: "error", text: reasonOf(error) });
    }
  }

  edit(workspace: Workspace): void {
    // An undo would now take this edit with it.
    this.tell("undo", undefined);
    this.change({ workspace });
  }

  revert(): void {
    const { project } = this.state;
    if (!project) return;
    const { original, workspace } = project;
    const entry = Object.hasOwn(original.files, workspace.entry) ? workspace.entry : original.entry;
    this.undoably("Back to the original.", { workspace: { ...original, entry } });
  }

  settleStale(choice: "restore" | "discard"): void {
    const { project } = this.state;
    if (!project) return;
    if (choice === "discard") this.undoably("Discarded your earlier edits.", { stale: [] });
    else this.undoably("Restored your edits.", { workspace: withEdits(project.workspace, project.stale), stale: [] });
  }

  async forget(id: string): Promise<void> {
    const [kept, original] = await Promise.all([this.store.kept(id), this.store.original(id)]);
    await this.store.forget(id);
    this.update({ kept: await this.store.all() });
    if (!kept || !original) return;
    const act = async (): Promise<void> => {
      await Promise.all([this.store.keepOriginal(id, original), this.store.keep(id, kept)]);
      await this.follow();
    };
    this.tell("undo", { severity: "note", text: `Removed ${kept.title}.`, action: { label: "Undo", act } });
  }

  private async load(address: string): Promise<Project | undefined> {
    if (address.startsWith("example/") || address.startsWith("opened/")) {
      const example = examples().find(({ id }) => `example/${id}` === address);
      const original = await (example?.load() ?? this.store.original(address));
      if (!original) throw new Error("This link names an input that this browser does not have. Open its files here.");
      return restored(address, original, await this.store.kept(address));
    }
    if (address !== "") return undefined;
    const folder = await served();
    if (!folder) return undefined;
    const entry = folder.entry ?? (await this.compute.entries(folder.files)).at(0);
    if (entry === undefined) throw new Error(`Found no study, deck or particle file in ${folder.title}.`);
    this.update({ served: folder.title });
    const leftOut = listed(folder.leftOut.map(({ name, reason }) => `${name} (${reason})`));
    if (leftOut) this.tell("left out", { severity: "note", text: `Left out: ${leftOut}.` });
    const id = `served/${folder.title}`;
    const kept = await this.store.kept(id);
    const original = { title: folder.title, entry, files: folder.files };
    return restored(id, original, kept && { ...kept, entry: folder.entry ?? kept.entry });
  }

  private async open(intake: Intake, entries: readonly string[]): Promise<void> {
    const [entry] = entries;
    const original = { title: intake.folder ?? basename(entry), entry, files: intake.files };
    const id = idOfOpened(original);
    const [before, address] = [this.state.project, location.hash];
    await this.store.keepOriginal(id, original);
    await this.store.keep(id, keptOf(restored(id, original, await this.store.kept(id))));
    history.pushState(null, "", `#${id}`);
    await this.follow();
    // A deck's own particle file is no rival to it.
    const rivals = entries.filter((name) => isInput({ ...original, entry: name }) === isInput(original));
    if (rivals.length > 1) {
      const text = `${entries.length} of these files can be opened. Choose one in the list beside the title.`;
      this.tell("opening", { severity: "note", text });
    } else if (before && !isInput(original) && isInput(before.workspace)) {
      const act = async (): Promise<void> => {
        history.replaceState(null, "", address || "#");
        await this.follow();
        this.add(intake);
      };
      const action = { label: `Add it to ${before.workspace.title} instead`, act };
      this.tell("opening", { severity: "note", text: `Opened ${entry}.`, action });
    }
  }

  private add({ files }: Intake): void {
    const workspace = this.state.project?.workspace;
    if (!workspace) return;
    this.tell("opening", undefined);
    const text = `Added ${listed(Object.keys(files))} to ${workspace.title}.`;
    this.undoably(text, { workspace: withAdded(workspace, files) });
  }

  private undoably(text: string, change: Partial<Project>): void {
    const before = this.state.project;
    const act = (): void => {
      this.tell("undo", undefined);
      this.change({ ...before });
    };
    this.change(change);
    this.tell("undo", { severity: "note", text, action: { label: "Undo", act } });
  }

  private change(change: Partial<Project>): void {
    if (!this.state.project) return;
    const project = { ...this.state.project, ...change };
    this.update({ project });
    void this.store.keep(project.id, keptOf(project));
  }

  private update(change: Partial<SessionState>): void {
    this.state = { ...this.state, ...change };
    this.onState();
  }
}

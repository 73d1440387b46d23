/** What the browser keeps between visits, in IndexedDB: edits, and the inputs that were dropped. */
import { createStore, del, get, keys, set } from "idb-keyval";
import type { Workspace } from "../workspace.ts";
import type { Edit } from "./edits.ts";

export interface Kept {
  readonly formatVersion: 1;
  readonly title: string;
  readonly entry: string;
  /** Of the last change, in milliseconds since 1970. */
  readonly time: number;
  readonly edits: readonly Edit[];
  /** Edits of files that have changed since. They wait for the user's word. */
  readonly stale: readonly Edit[];
}

interface StoreListener {
  onFailure(error: unknown): void;
  onWriteElsewhere(id: string): void;
}

const KEPT = "kept:";
const ORIGINAL = "original:";

/** Never rejects. What cannot be stored stays in memory, so it lasts as long as the page. */
export class Store {
  private readonly database = createStore("beamlet", "inputs");
  private readonly tabs: BroadcastChannel = new BroadcastChannel("beamlet");
  private readonly unsaved: Map<string, unknown> = new Map();
  private readonly listener: StoreListener;

  constructor(listener: StoreListener) {
    this.listener = listener;
    this.tabs.onmessage = ({ data }) => listener.onWriteElsewhere(data);
  }

  get isSaved(): boolean {
    return this.unsaved.size === 0;
  }

  kept(id: string): Promise<Kept | undefined> {
    return this.read(KEPT + id);
  }

  original(id: string): Promise<Workspace | undefined> {
    return this.read(ORIGINAL + id);
  }

  keep(id: string, kept: Kept): Promise<void> {
    this.tabs.postMessage(id);
    return this.write(KEPT + id, kept);
  }

  keepOriginal(id: string, original: Workspace): Promise<void> {
    return this.write(ORIGINAL + id, original);
  }

  async forget(id: string): Promise<void> {
    for (const key of [KEPT + id, ORIGINAL + id]) {
      this.unsaved.delete(key);
      await this.attempt(() => del(key, this.database));
    }
  }

  /** By their ids, the latest first. */
  async all(): Promise<[string, Kept][]> {
    const stored = (await this.attempt(() => keys<string>(this.database))) ?? [];
    const found: [string, Kept][] = [];
    for (const key of new Set([...stored, ...this.unsaved.keys()])) {
      const kept = key.startsWith(KEPT) && (await this.read<Kept>(key));
      if (kept) found.push([key.slice(KEPT.length), kept]);
    }
    return found.sort(([, a], [, b]) => b.time - a.time);
  }

  private async read<Value>(key: string): Promise<Value | undefined> {
    return (this.unsaved.get(key) as Value | undefined) ?? this.attempt(() => get<Value>(key, this.database));
  }

  private async write(key: string, value: object): Promise<void> {
    this.unsaved.set(key, value);
    await this.attempt(async () => {
      await set(key, value, this.database);
      if (this.unsaved.get(key) === value) this.unsaved.delete(key);
    });
  }

  private async attempt<Value>(act: () => Promise<Value>): Promise<Value | undefined> {
    try {
      return await act();
    } catch (error) {
      this.listener.onFailure(error);
      return undefined;
    }
  }
}

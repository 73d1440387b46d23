/** Names for locks and temporary files. Each is unique and tells who made it, so that what a killed process left is known. */
import { isRunning, thisProcess } from "../host.ts";

export interface Owner {
  readonly pid: number;
  readonly host: string;
  /** Unknown for a process on another host. */
  readonly alive?: boolean;
}

function thisHost(): string {
  return thisProcess().host.replace(/[^\w.-]/g, "_");
}

/** Those that are made later sort later. */
export function ownedName(kind: string): string {
  const { pid, birth } = thisProcess();
  return `${kind}-${Date.now()}-${Math.floor(1e9 * Math.random())}-${pid}-${birth}@${thisHost()}`;
}

/** Nobody, unless `ownedName` made the name for this kind. */
export function ownerOf(kind: string, name: string): Owner | undefined {
  const parts = name.startsWith(kind) && /^-\d+-\d+-(\d+)-(\d+)@(.*)$/.exec(name.slice(kind.length));
  if (!parts) return undefined;
  const [pid, birth, host] = [Number(parts[1]), Number(parts[2]), parts[3]];
  return { pid, host, alive: host === thisHost() ? isRunning(pid, birth) : undefined };
}

/** How the ranks on one host share out its cores. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

/** Reads a list such as `0-3,8`. */
export function coresIn(list: string): number[] {
  return list.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

/** The cores on which the launcher lets this process run. Only Linux tells which they are. */
export function allowedCores(): number[] {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "latin1") : "";
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(status)?.[1];
  return coresIn(list ?? `0-${availableParallelism() - 1}`);
}

/** How many cores fall to each rank: a core goes to the rank with the fewest so far, of those that may use it. */
export function dealCores(allowed: readonly (readonly number[])[]): number[] {
  const users = new Map<number, number[]>();
  for (const [rank, cores] of allowed.entries())
    for (const core of cores) users.set(core, [...(users.get(core) ?? []), rank]);
  const dealt = allowed.map(() => 0);
  for (const ranks of [...users.values()].sort((a, b) => a.length - b.length))
    dealt[ranks.reduce((least, rank) => (dealt[rank] < dealt[least] ? rank : least))]++;
  return dealt;
}

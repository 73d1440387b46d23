import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { beamlet } from "../support/command.ts";
import { deck, folder } from "../support/decks.ts";
import { beamletOn, expectSameTables } from "../support/mpi.ts";

const DECK = deck(["0.05 0 0 0 0 0.1 /"], { particles: "1 2000 1 0 1 0 0", beam: "0.05 1 511e3 -1 1e9 0" });
/** A range that is reserved for tests of networks. These hosts have no link but the one between them. */
const ADDRESSES = ["198.18.0.1", "198.18.0.2"];

const ip = (words) => execFileSync("ip", words.split(" "), { encoding: "utf8" });
const mayMakeHosts = spawnSync("unshare", ["--net", "ip", "link"]).status === 0;
if (!mayMakeHosts)
  console.warn("Skipped: the test on two hosts, which needs root and iproute2 for its network namespaces.");

test.skipIf(!mayMakeHosts)("ranks on two hosts work together over TCP", async () => {
  const hosts = ["a", "b"].map((letter) => `beamlet-${process.pid}-${letter}`);
  for (const host of hosts) {
    ip(`netns add ${host}`);
    onTestFinished(() => void ip(`netns delete ${host}`));
  }
  ip(`link add wire netns ${hosts[0]} type veth peer name wire netns ${hosts[1]}`);
  for (const [i, host] of hosts.entries())
    for (const words of [`address add ${ADDRESSES[i]}/24 dev wire`, "link set wire up", "link set lo up"])
      ip(`-n ${host} ${words}`);

  // Stands in for ssh: the second host gets its own network and its own name.
  const shell = `#!/bin/sh\nshift\nexec ip netns exec ${hosts[1]} unshare --uts sh -c "hostname ${hosts[1]}; $*"\n`;
  const agent = join(folder({ enter: shell }), "enter");
  chmodSync(agent, 0o755);
  const [path, serial] = [folder(DECK), folder(DECK)];
  const { status, stdout, stderr } = await beamletOn(3, ["run", path, "--json"], {
    within: ["ip", "netns", "exec", hosts[0]],
    flags: ["--host", `${ADDRESSES[0]}:1,${ADDRESSES[1]}:2`],
    env: { OMPI_MCA_plm_rsh_agent: agent, OMPI_MCA_btl: "self,tcp", OMPI_MCA_btl_tcp_if_include: "wire" },
  });
  expect({ status, stderr }).toMatchObject({ status: 0 });
  await beamlet("run", serial);
  expectSameTables(path, serial, /^fort\.(18|24|25|26)$/, 2e-7);

  // At the least, the density on the 8³ mesh crossed the wire at every step.
  const [{ stats64 }] = JSON.parse(ip(`-n ${hosts[0]} -json -stats link show wire`));
  expect(stats64.rx.bytes).toBeGreaterThan(JSON.parse(stdout).steps * 8 ** 3 * 8);
  expect(JSON.parse(readFileSync(join(path, "summary.json"), "utf8")).results.ranks).toBe(3);
});

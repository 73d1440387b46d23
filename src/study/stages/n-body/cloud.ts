/** All bunches make one cloud, whose places count on from one bunch to the next. Ranks hold it in shares. */

import { ATTRIBUTES, type Particles, particlesFrom } from "../../../beam/particles.ts";
import { inKeyOrder } from "../../../beam/route.ts";
import type { Communicator } from "../../../compute/communicator.ts";
import { holdingOf } from "../../../compute/ranks.ts";
import type { Beam } from "../../../formats/study/beam/bunches.ts";
import { membersOf } from "../../../linac/cloud-self-field.ts";

/** `edges` has the first place of each bunch, and the number of all. */
export function joinBunches(communicator: Communicator, { bunches }: Beam): { cloud: Particles; edges: number[] } {
  const count = bunches.reduce((total, { particles }) => total + particles.x.length, 0);
  const [own, edges] = [particlesFrom(() => new Float64Array(count)), [0]];
  let at = 0;
  for (const [b, { particles }] of bunches.entries()) {
    const { start, total } = holdingOf(communicator, particles.x.length);
    for (const attribute of ATTRIBUTES) own[attribute].set(particles[attribute], at);
    for (let i = 0; i < particles.x.length; i++) own.place[at++] = edges[b] + start + i;
    edges.push(edges[b] + total);
  }
  return { cloud: inKeyOrder(communicator, own, own.place), edges };
}

/** The particles of each bunch in the order in which they entered, with places from 0 and without gaps. */
export function splitCloud(communicator: Communicator, cloud: Particles, edges: readonly number[]): Particles[] {
  return membersOf(cloud.place, edges).map((members, b) => {
    const own = particlesFrom((attribute) => Float64Array.from(members, (i) => cloud[attribute][i]));
    const ordered = inKeyOrder(
      communicator,
      own,
      own.place.map((place) => place - edges[b]),
    );
    const { start } = holdingOf(communicator, ordered.place.length);
    return { ...ordered, place: ordered.place.map((_, k) => start + k) };
  });
}

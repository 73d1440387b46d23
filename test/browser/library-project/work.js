/** What a user might do, the same in Node.js, on a page and in a worker. */
import * as beamlet from "beamlet";
import * as electromagnetic from "beamlet/electromagnetic";
import * as fel from "beamlet/fel";
import * as files from "beamlet/files";
import * as mpi from "beamlet/mpi";
import * as particles from "beamlet/particles";
import * as poisson from "beamlet/poisson";
import * as ring from "beamlet/ring";
import * as spaceCharge from "beamlet/space-charge";
import * as wakes from "beamlet/wakes";

const ENTRIES = { beamlet, electromagnetic, fel, files, mpi, particles, poisson, ring, spaceCharge, wakes };

const STUDY = {
  formatVersion: 1,
  beam: {
    kind: "twiss",
    particles: 2000,
    charge: "1 nC",
    kineticEnergy: "5 MeV",
    energySpread: "5 keV",
    sigmaZ: "1 mm",
    x: { beta: "3 m", emittance: "1 um" },
    y: { beta: "1 m", emittance: "1 um" },
  },
  stages: [
    {
      kind: "linac",
      timeStep: "20 ps",
      spaceCharge: { mesh: [16, 16, 16] },
      elements: { Q: { kind: "quadrupole", length: "10 cm", gradient: "0.2 T/m" } },
    },
  ],
};

async function solve() {
  const engine = await beamlet.createEngine({ threads: 2 });
  const source = Float64Array.from({ length: 8 ** 3 }, (_, i) => (i % 7) - 2);
  const potential = poisson.planPoisson(engine, { shape: [8, 8, 8], spacing: 0.1 }).potential(source);
  engine.close();
  return { threads: engine.threads, potential };
}

/** `deck` has the texts of a deck's files by name. */
export async function work(deck) {
  const { threads, potential } = await solve();
  const study = await beamlet.run(STUDY, { threads: 2 });
  const stopped = await beamlet.run(STUDY, { out: "resumed", signal: AbortSignal.abort() });
  const resumed = await beamlet.run(STUDY, { out: "resumed", resume: true });

  for (const [name, text] of Object.entries(deck)) await files.writeFile(`deck/${name}`, text);
  const checked = await beamlet.check("deck");
  const ran = await beamlet.run("deck", { threads: 2 });
  const summary = JSON.parse(await new Blob([await files.readFile("deck/summary.json")]).text());
  await particles.writeParticles("bunch.csv", await particles.readParticles("results/particles.h5"));

  const close = {
    potential,
    sizes: [study, resumed, ran].flatMap(({ beam }) => [beam.sigmaX, beam.sigmaY, beam.sigmaZ]),
    read: [particles.particleStatistics(await particles.readParticles("bunch.csv")).sigmaX],
  };
  const same = {
    exports: Object.values(ENTRIES).map((entry) => Object.keys(entry).sort()),
    ranks: (await mpi.world()).size,
    endings: [study, stopped, resumed, ran].map(({ ending, warnings }) => [ending, warnings.map(({ code }) => code)]),
    count: checked.beam.count,
    hashes: summary.inputs,
    version: summary.versions.beamlet,
    written: [await files.listFiles("results"), await files.listFiles("resumed"), await files.listFiles("deck")],
    refusal: await files.removeFiles("deck").then(() => beamlet.run("deck").catch(({ message }) => message)),
  };
  return { threads: [threads, study.threads, ran.threads], close, same };
}

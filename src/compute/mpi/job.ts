/** This process as a rank of an MPI job: how it joins, and how it leaves so that no rank waits for ever. */
import { RunError } from "../../errors.ts";
import type { Communicator } from "../communicator.ts";
import { limitCores } from "../platform.ts";
import { doze, MpiCommunicator, type Session } from "./communicator.ts";
import { allowedCores, dealCores } from "./cores.ts";
import { setDefaults } from "./defaults.ts";
import type { Launch } from "./launcher.ts";
import { loadLibrary } from "./library.ts";

/** MPI_THREAD_FUNNELED: workers run kernels only. */
const FUNNELED = 1;
/** How long a rank that has failed waits for the others to fail too, in milliseconds. */
const PATIENCE = 2000;

export class Job {
  readonly world: Communicator;
  private readonly session: Session;
  /** For failures only, so that they cannot be mistaken for what the other ranks are waiting for. */
  private readonly alarm: MpiCommunicator;
  private failedAlike?: boolean;
  /** Node.js prints it only after the exit handlers, which an abort does not return from. */
  private uncaught?: Error;

  constructor(launch: Launch) {
    setDefaults(launch, process.env);
    const library = loadLibrary(launch, process.env.BEAMLET_MPI_LIBRARY);
    library.call.Init_thread(null, null, FUNNELED, new Int32Array(1));
    this.session = { library, traffic: { messages: 0, bytes: 0 }, crowded: false };
    const world = new MpiCommunicator(this.session, library.handles.world);
    if (world.size !== (launch.size ?? world.size) || world.rank !== launch.rank) {
      library.call.Finalize();
      throw new RunError(
        `${launch.launcher} started several ranks, but ${library.name} does not see them. Set BEAMLET_MPI_LIBRARY to the library that belongs to this launcher, or give srun the --mpi that the library needs`,
      );
    }
    this.world = world;
    const host = world.neighbours();
    const cores = dealCores(host.collect(allowedCores()))[host.rank];
    host.close();
    limitCores(Math.max(1, cores));
    const crowded = Float64Array.of(cores === 0 ? 1 : 0);
    world.max(crowded);
    this.alarm = world.split(0);
    this.session.crowded = crowded[0] > 0;
    process.on("uncaughtExceptionMonitor", (error) => {
      this.uncaught = error;
    });
    process.on("exit", (status) => this.leave(status));
  }

  /**
   * Says that this rank has failed, and returns whether it should tell why. Of several in a row, as with bad input on all
   * or a file that one host lacks, only the first should.
   */
  fail(): boolean {
    const { library } = this.session;
    const { rank, size, handle } = this.alarm;
    const [sent, heard, all] = [0, 1, 2].map(() => new BigInt64Array(1));
    if (rank + 1 < size) library.call.Isend(null, 0, library.handles.byte, rank + 1, 0, handle, sent);
    if (rank > 0) library.call.Irecv(null, 0, library.handles.byte, rank - 1, 0, handle, heard);
    library.start.Barrier(handle, all);
    this.failedAlike = doze(library, all, PATIENCE);
    if (rank + 1 < size) doze(library, sent, 0);
    const tells = rank === 0 || !doze(library, heard, this.failedAlike ? PATIENCE : 0);
    // The one that tells ends the job. The others give it the time.
    if (!tells && !this.failedAlike) doze(library, all, 2 * PATIENCE);
    return tells;
  }

  private leave(status: number): void {
    const { call, handles } = this.session.library;
    if (status !== 0 && this.failedAlike === undefined) this.fail();
    if (this.failedAlike !== false) return void call.Finalize();
    if (this.uncaught) console.error(`on rank ${this.world.rank}:`, this.uncaught);
    call.Abort(handles.world, status || 1);
  }
}

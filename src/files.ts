/**
 * `beamlet/files`: the disk that runs read and write, which in a browser is in memory. Everything exported here is
 * promised for every later release.
 */
export { listFiles, readFile, removeFiles, writeFile } from "./study/files/user-files.ts";

/**
 * Loads the bundled command from the bytecode that the build has left beside each chunk. Node.js's own loader would take
 * a tenth of a second longer, to resolve and to compile.
 */
const { closeSync, existsSync, openSync, readSync } = require("node:fs") as typeof import("node:fs");
const { sep } = require("node:path") as typeof import("node:path");
const { pathToFileURL } = require("node:url") as typeof import("node:url");
const { Script } = require("node:vm") as typeof import("node:vm");

const loaded: Map<string, object> = new Map();
const ownUrl: string = pathToFileURL(__filename).href;
/** V8 checks only its own version and flags, and may crash on the bytecode of another build. So the name says which made it. */
const BYTECODE: string = `.${process.version}-${process.platform}-${process.arch}.v8`;

/** Every file passes through it, since fresh memory for each would cost more than the reading. */
let room: Buffer = Buffer.allocUnsafeSlow(1 << 19);

/** The bytes hold until the next call. */
function read(path: string): Buffer {
  const descriptor = openSync(path, "r");
  let length = 0;
  for (let more = 1; more > 0; length += more) {
    if (length === room.length) room = Buffer.concat([room], 2 * length);
    more = readSync(descriptor, room, length, room.length - length, length);
  }
  closeSync(descriptor);
  return room.subarray(0, length);
}

function load(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  if (!loaded.has(name)) {
    const filename = __dirname + sep + name.slice(2);
    const source = read(filename).toString();
    const cachedData = existsSync(filename + BYTECODE) ? read(filename + BYTECODE) : undefined;
    loaded.set(name, new Script(source, { filename, cachedData }).runInThisContext()(load, later, ownUrl));
  }
  return loaded.get(name);
}

async function later(name: string): Promise<unknown> {
  return name.startsWith("./") ? load(name) : await import(name);
}

module.exports = load("./main.cjs");

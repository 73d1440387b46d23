/** The server of `beamlet ui`. A request only ever picks a name from a list, and is never made into a path. */
import { once } from "node:events";
import { closeSync, createReadStream } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { pipeline } from "node:stream";
import { InputError } from "../errors.ts";
import { reasonOf } from "../study/files/disk.ts";
import { type App, PAGE } from "./ui-app.ts";
import type { ServedFolder } from "./ui-folder.ts";
import { APP_HEADERS, FILES_PATH, FOLDER_META, LISTING_PATH } from "./ui-protocol.ts";

const LOOPBACK = "127.0.0.1";
/** A browser keeps edits by address, so the port stays the same where it can. */
const USUAL_PORT = 8511;

const TEXT = "text/plain; charset=utf-8";
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".txt": TEXT,
};

/** Whatever a user's file holds, no browser shows it as a page or runs it as a script. */
const INERT: Readonly<Record<string, string>> = {
  "Content-Type": "application/octet-stream",
  "Content-Disposition": "attachment",
  "Content-Security-Policy": "default-src 'none'; sandbox",
};

function send(response: ServerResponse, status: number, body: string | Buffer, type: string = TEXT): void {
  response.writeHead(status, { "Content-Type": type, "Content-Length": Buffer.byteLength(body) }).end(body);
}

/** Another site can point its own name at this machine, and then only the Host header tells. */
function isOwnHost({ headers, socket }: IncomingMessage): boolean {
  const match = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(headers.host ?? "");
  return match !== null && Number(match[1] ?? 80) === socket.localPort;
}

/** Another site may link to the page, and nothing more. */
function isOwnOrigin({ headers }: IncomingMessage, name: string | undefined): boolean {
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) return false;
  const site = headers["sec-fetch-site"] ?? "none";
  return site === "none" || site === "same-origin" || (name === PAGE && headers["sec-fetch-dest"] === "document");
}

function nameOf({ url = "" }: IncomingMessage): string | undefined {
  try {
    return url.startsWith("/") ? decodeURIComponent(url.slice(1).split("?")[0]) || PAGE : undefined;
  } catch {
    return undefined;
  }
}

function sendFile(response: ServerResponse, file: ReturnType<ServedFolder["open"]>): void {
  if (!file) {
    send(response, 404, "there is no such file here\n");
    return;
  }
  response.writeHead(200, { ...INERT, "Content-Length": file.size });
  if (response.req.method === "HEAD" || file.size === 0) {
    closeSync(file.descriptor);
    response.end();
  } else {
    // After an error, the pipeline has closed both ends, and the browser sees a broken answer.
    pipeline(createReadStream("", { fd: file.descriptor, end: file.size - 1 }), response, () => {});
  }
}

function answer(request: IncomingMessage, response: ServerResponse, app: App, folder?: ServedFolder): void {
  for (const [header, value] of Object.entries(APP_HEADERS)) response.setHeader(header, value);
  response.setHeader("Cache-Control", "no-store");
  const name = nameOf(request);
  const content = app.get(name ?? "");
  if (!isOwnHost(request)) send(response, 403, "open the address that beamlet ui printed\n");
  else if (!isOwnOrigin(request, name)) send(response, 403, "other sites may not use this server\n");
  else if (request.method !== "GET" && request.method !== "HEAD")
    send(response.setHeader("Allow", "GET, HEAD"), 405, "this server is read-only\n");
  else if (name === undefined) send(response, 400, "this is not a valid path\n");
  else if (content) {
    // These names hold a hash of the content. From its cache, a browser starts a worker sooner.
    if (name.startsWith("assets/")) response.setHeader("Cache-Control", "max-age=31536000, immutable");
    send(response, 200, content, TYPES[extname(name)] ?? INERT["Content-Type"]);
  } else if (folder && name === LISTING_PATH) send(response, 200, JSON.stringify(folder.list()), TYPES[".json"]);
  else sendFile(response, name.startsWith(FILES_PATH) ? folder?.open(name.slice(FILES_PATH.length)) : undefined);
}

function announcingFolder(app: App): App {
  const page = String(app.get(PAGE)).replace("</head>", `<meta name="${FOLDER_META}" content="">\n</head>`);
  return new Map(app).set(PAGE, Buffer.from(page));
}

async function listen(server: Server, port?: number): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), "listening");
  } catch (error) {
    if (port === undefined) return listen(server, 0);
    const advice = "Choose another with --port, or --port 0 for any that is free";
    throw new InputError(`cannot serve on port ${port}: ${reasonOf(error)}. ${advice}`);
  }
}

export interface Serving {
  readonly url: string;
  readonly port: number;
  close(): void;
}

export async function serve(app: App, folder?: ServedFolder, wantedPort?: number): Promise<Serving> {
  const shown = folder ? announcingFolder(app) : app;
  const server = createServer((request, response) => {
    try {
      answer(request, response, shown, folder);
    } catch (error) {
      // The folder has grown too large, say, or changed while it was read.
      send(response, error instanceof InputError ? 409 : 500, `${(error as Error).message}\n`);
    }
  });
  await listen(server, wantedPort);
  const { port } = server.address() as AddressInfo;
  return { url: `http://${LOOPBACK}:${port}/`, port, close: () => server.close().closeAllConnections() };
}

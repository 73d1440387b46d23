/** What the server of `beamlet ui`, the build of the app and the page agree on. */

/** The name of a `<meta>` that the server adds to the page when it has a folder, so that no other host is asked for one. */
export const FOLDER_META = "beamlet-folder";
export const LISTING_PATH = "folder.json";
export const FILES_PATH = "folder/";

/** Of one input, served or dropped. The page and each of its workers hold all of it in memory. */
export const MOST_BYTES = 200e6;
export const MOST_FILES = 2000;

export interface Listing {
  readonly title: string;
  /** The file that the command was given, if it was given one. */
  readonly entry?: string;
  /** Their paths, with `/` between folders. */
  readonly files: readonly string[];
  /** What cannot be served, and why. Hidden files and the results of earlier runs go unmentioned. */
  readonly leftOut: readonly { readonly name: string; readonly reason: string }[];
}

/** The engine's threads are blob workers, plots hold data: images, and the editor injects its styles. */
export const CONTENT_POLICY: string = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "connect-src 'self'",
  "img-src 'self' data:",
  "style-src 'self' 'unsafe-inline'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** The first two isolate the page, which allows threads. A worker takes its policy from a header, not from the page. */
export const APP_HEADERS: Readonly<Record<string, string>> = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Content-Security-Policy": `${CONTENT_POLICY}; frame-ancestors 'none'`,
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
};

/** The two kinds of failure, and warnings. Every layer may use them. */

/** A place in the user's input. */
export interface Origin {
  /** Its path. */
  readonly file: string;
  /** Counted from 1. Absent when the file as a whole is meant. */
  readonly line?: number;
}

/** Something the user should know, which does not stop the run. */
export interface Warning extends Partial<Origin> {
  /** A stable name for the kind of warning. */
  readonly code: string;
  /** For people. Its words may change. */
  readonly message: string;
}

/** Prefixes a message with `file:line: `, as compilers do, so that editors can jump there. */
export function locate(origin: Partial<Origin> | undefined, message: string): string {
  if (origin?.file === undefined) return message;
  return `${origin.file}${origin.line === undefined ? "" : `:${origin.line}`}: ${message}`;
}

const LONGEST_MESSAGE = 2000;

/** Messages quote the input, in which one word may fill megabytes. */
function shortened(message: string): string {
  return message.length > LONGEST_MESSAGE ? `${message.slice(0, 300)} … ${message.slice(-200)}` : message;
}

/** The input is wrong, and only the user can mend it. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(message: string, origin?: Origin) {
    super(locate(origin, shortened(message)));
    this.file = origin?.file;
    this.line = origin?.line;
  }
}

/** For a `catch`: an `InputError` of code that knows no files gets this place. Any other error stays as it is. */
export function placed(error: unknown, origin: Origin): unknown {
  return error instanceof InputError && error.file === undefined ? new InputError(error.message, origin) : error;
}

/** The input was accepted, but the run could not be completed. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

/** For what may fail without harm, such as tidying up. It must not hide an earlier failure. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

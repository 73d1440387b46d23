/** Zod, set up before the first schema is built. */
import { z } from "zod";

// Zod tries `eval` to see whether it may compile schemas, which a page's content security policy reports as an attack.
if ("isSecureContext" in globalThis) z.config({ jitless: true });

export { z };

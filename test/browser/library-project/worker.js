import { work } from "./work.js";

self.onmessage = async ({ data }) => postMessage(await work(data).catch((error) => error));

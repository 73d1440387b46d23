/** Compiles only if the module that a browser gets can stand in for the one that Node.js gets. */
export type Twin<Node, Browser extends Node> = Browser;

/** Vite bundles the style sheet that a component imports. */
declare module "*.css";

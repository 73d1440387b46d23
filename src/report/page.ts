/** A page that loads nothing. Its plots are drawn already, and its one script saves them. */
import { escaped } from "./markup.ts";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1e1e1e; background: white; max-width: 1160px; margin: 0 auto; padding: 16px 24px 48px; }
h1 { font-size: 26px; margin: 12px 0; }
h2 { font-size: 19px; margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #ddd; break-after: avoid; }
h3 { font-size: 15px; margin: 16px 0 0; }
h1, h3, li, th { overflow-wrap: anywhere; }
p, small { color: #555; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 14px; text-align: right; border-bottom: 1px solid #eee; }
td { white-space: nowrap; }
th:first-child { text-align: left; padding-left: 0; }
tbody th { font-weight: normal; overflow-wrap: normal; }
.scroll { overflow-x: auto; }
.key { display: inline-block; width: 11px; height: 11px; margin: 0 5px 0 12px; border-radius: 2px; }
.plots { display: flex; flex-wrap: wrap; gap: 8px 16px; }
figure { margin: 0; max-width: 100%; break-inside: avoid; }
figure > svg { display: block; max-width: 100%; height: auto; }
button { display: block; margin: 0 18px 0 auto; padding: 2px 0; font: 12px system-ui, sans-serif; color: #0072b2; background: none; border: 0; cursor: pointer; }
button:hover { text-decoration: underline; }
@media print { button { display: none; } }
`;

const SCRIPT = `
for (const button of document.querySelectorAll("figure button")) {
  button.addEventListener("click", () => {
    const svg = button.parentElement.querySelector("svg");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    link.download = svg.getAttribute("aria-label").toLowerCase().match(/[\\p{L}\\p{N}]+/gu).join("-") + ".svg";
    link.click();
  });
}
`;

export function gallery(plots: readonly string[]): string {
  const figures = plots.map((svg) => `<figure>${svg}<button type="button">Save as SVG</button></figure>`);
  return `<div class="plots">\n${figures.join("\n")}\n</div>`;
}

/** The title is text, and the parts are markup. */
export function page(title: string, parts: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escaped(title)}</h1>
${parts.join("\n")}
<script>${SCRIPT}</script>
</body>
</html>
`;
}

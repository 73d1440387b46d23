/** How text looks: keys and comments in YAML, and comments in all other files. Long lines wrap under their indent. */
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const study: Extension = [
  yaml(),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, class: "syntax-key" },
      { tag: tags.comment, class: "syntax-comment" },
    ]),
  ),
];

const comments = new MatchDecorator({ regexp: /[!#].*/g, decoration: Decoration.mark({ class: "syntax-comment" }) });

const indents = new MatchDecorator({
  regexp: /^ *[^ ]/g,
  decorate: (add, from, to) =>
    add(from, from, Decoration.line({ attributes: { style: `--hang: ${to - from + 1}ch` } })),
});

function decorating(decorator: MatchDecorator): Extension {
  return ViewPlugin.define(
    (view) => ({
      marks: decorator.createDeco(view),
      update({ docChanged, viewportChanged }: ViewUpdate): void {
        if (docChanged || viewportChanged) this.marks = decorator.createDeco(view);
      },
    }),
    { decorations: ({ marks }) => marks },
  );
}

export function syntaxOf(file: string): Extension {
  return [/\.(ya?ml|json)$/i.test(file) ? study : decorating(comments), EditorView.lineWrapping, decorating(indents)];
}

/** Colours: keys and comments in YAML, and comments in all other files. */
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Decoration, MatchDecorator, ViewPlugin, type ViewUpdate } from "@codemirror/view";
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

const deck: Extension = ViewPlugin.define(
  (view) => ({
    marks: comments.createDeco(view),
    update(update: ViewUpdate): void {
      this.marks = comments.updateDeco(update, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);

export function syntaxOf(file: string): Extension {
  return /\.(ya?ml|json)$/i.test(file) ? study : deck;
}

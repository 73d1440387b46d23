/** A row of tabs, of which the arrow keys choose one. */
import type { JSX } from "preact";

interface Props {
  readonly label: string;
  readonly titles: readonly string[];
  readonly active: string;
  onChoose(title: string): void;
}

export function Tabs({ label, titles, active, onChoose }: Props): JSX.Element {
  const move = (event: KeyboardEvent): void => {
    const at = titles.indexOf(active);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const index = (to + titles.length) % titles.length;
    onChoose(titles[index]);
    ((event.currentTarget as HTMLElement).children[index] as HTMLElement).focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {titles.map((title) => (
        <button
          key={title}
          type="button"
          role="tab"
          aria-selected={title === active}
          tabIndex={title === active ? 0 : -1}
          onClick={() => onChoose(title)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}

/** A button with a list of actions under it. */
import type { JSX } from "preact";
import { useId, useRef } from "preact/hooks";

export interface MenuItem {
  readonly label: string;
  /** Absent while it cannot be done. */
  readonly act?: () => void;
}

interface Props {
  readonly label: string;
  readonly items: readonly MenuItem[];
}

/** As a popover, the list closes on Escape and on a click elsewhere, and gives the focus back. */
export function Menu({ label, items }: Props): JSX.Element {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const place = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    list.current?.style.setProperty("--left", `${left}px`);
    list.current?.style.setProperty("top", `${bottom + 4}px`);
  };
  const move = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !list.current?.matches(":popover-open")) return;
    event.preventDefault();
    const buttons = [...list.current.querySelectorAll<HTMLElement>("button:enabled")];
    const at = buttons.indexOf(document.activeElement as HTMLElement);
    buttons.at(at < 0 && step < 0 ? -1 : (at + step) % buttons.length)?.focus();
  };
  return (
    <>
      <button type="button" class="button menu-button" popovertarget={id} onClick={place} onKeyDown={move}>
        {label}
      </button>
      <div id={id} class="menu" popover="auto" ref={list}>
        {items.map((item) => (
          <button
            key={item.label}
            type="button"
            disabled={!item.act}
            onKeyDown={move}
            onClick={() => {
              list.current?.hidePopover();
              item.act?.();
            }}
          >
            {item.label}
          </button>
        ))}
      </div>
    </>
  );
}

/** The report's strip over a z axis. A click chooses the nearest symbol, so that thin ones are easy to hit. */
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { AXIS, beamlineStrip, STRIP_HEIGHT, SYMBOLS, stripLabel } from "../../report/beamline-strip.ts";
import type { DrawnElement } from "../../report/record.ts";
import { fraction, rangeOf, ticks } from "../../report/scales.ts";

const HEIGHT: number = STRIP_HEIGHT + 20;
/** In pixels: the room beside the line, and how far from a symbol a click may be. */
const [LEFT, RIGHT, REACH] = [52, 20, 14];

interface Props {
  readonly elements: readonly DrawnElement[];
  /** The axis reaches at least this z. */
  readonly until: number;
  /** Of the definition of each. */
  readonly ids: readonly string[];
  readonly chosen: string | undefined;
  onChoose(id: string | undefined): void;
}

function useWidth(box: { readonly current: Element | null }): number {
  const [width, setWidth] = useState(1000);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.max(200, contentRect.width)));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, [box]);
  return width;
}

export function Drawing({ elements, until, ids, chosen, onChoose }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const right = useWidth(box) - RIGHT;
  const [hovered, hover] = useState<string | undefined>(undefined);
  const { range, xOf, strip } = useMemo(() => {
    const range = rangeOf([[0, until], ...elements.map(({ from, to }) => [from, to])]);
    const xOf = (z: number): number => LEFT + (right - LEFT) * fraction(z, range);
    return { range, xOf, strip: beamlineStrip(elements, { left: LEFT, right, xOf }) };
  }, [elements, until, right]);

  const idAt = ({ clientX, clientY, target }: MouseEvent): string | undefined => {
    const label = (target as Element).closest(".strip text")?.textContent;
    const { left = 0, top = 0 } = box.current?.getBoundingClientRect() ?? {};
    const [x, y] = [clientX - left, Math.abs(clientY - top - AXIS)];
    let [nearest, least] = [-1, label ? Number.POSITIVE_INFINITY : REACH];
    for (const [i, { name, kind, from, to }] of elements.entries()) {
      if (label && stripLabel(name) !== label) continue;
      const [start, end, { inner, outer }] = [xOf(from), xOf(to), SYMBOLS[kind]];
      // Height counts less than z. Of two that overlap, the shorter wins.
      const across = Math.max(0, inner - y, y - outer) / 4;
      const distance = Math.max(0, start - x, x - end) + across + (end - start) / right / 2;
      if (distance < least) [nearest, least] = [i, distance];
    }
    return ids[nearest];
  };
  const step = (event: KeyboardEvent): void => {
    const order = [...new Set(ids)];
    const at = order.indexOf(chosen ?? "");
    const to = { ArrowRight: at + 1, ArrowLeft: Math.max(at, 0) - 1, Home: 0, End: -1, Enter: Math.max(at, 0) }[
      event.key
    ];
    if (to === undefined) return;
    event.preventDefault();
    onChoose(order.at(to % order.length));
  };
  const outlineOf = (id: string | undefined): string => {
    const boxes = elements.filter((_, i) => id !== undefined && ids[i] === id);
    return boxes
      .map(({ kind, from, to }) => {
        const [width, half] = [xOf(to) - xOf(from) + 6, SYMBOLS[kind].outer + 2.5];
        return `M${xOf(from) - 3} ${AXIS - half}h${width}v${2 * half}h${-width}z`;
      })
      .join("");
  };
  const marks = ticks(range, Math.max(2, right / 80));
  return (
    <div
      class="drawing"
      ref={box}
      role="application"
      aria-label="Drawing of the beamline. The arrow keys choose an element."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
      tabIndex={0}
      style={{ cursor: hovered === undefined ? "default" : "pointer" }}
      onKeyDown={step}
      onClick={(event) => onChoose(idAt(event))}
      onPointerMove={(event) => hover(idAt(event))}
      onPointerLeave={() => hover(undefined)}
    >
      <svg width="100%" height={HEIGHT} text-anchor="middle" aria-hidden="true">
        <path class="hovered" d={outlineOf(hovered)} />
        <path class="chosen" d={outlineOf(chosen)} />
        {/* The strip escapes all names. */}
        <g class="strip" dangerouslySetInnerHTML={{ __html: strip }} />
        <g class="z-axis" transform={`translate(0 ${STRIP_HEIGHT})`}>
          <path d={`M${LEFT} 0.5H${right}${marks.map(({ value }) => `M${xOf(value)} 0v4`).join("")}`} />
          <text x={2} y={16} text-anchor="start">
            z (m)
          </text>
          {marks.map(({ value, text }) => (
            <text key={text} x={xOf(value)} y={16}>
              {text.replace("-", "−")}
            </text>
          ))}
        </g>
      </svg>
    </div>
  );
}

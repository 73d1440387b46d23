/** The name, with a bunch in phase space. */
import type { JSX } from "preact";

export function Logo(): JSX.Element {
  return (
    <>
      <svg class="logo" viewBox="-8 -8 16 16" aria-hidden="true">
        <g transform="rotate(-35)">
          <ellipse rx="8.5" ry="4" opacity="0.25" />
          <ellipse rx="5" ry="2.2" />
        </g>
      </svg>
      Beamlet
    </>
  );
}

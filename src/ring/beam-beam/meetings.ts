/** The order in which the slices of two bunches meet. */

/** A slice of the first beam and one of the second, each counted from the head. */
export type Meeting = readonly [first: number, second: number];

/**
 * Steps of up to `lanes` meetings, in which no slice comes twice, so that they can go on side by side. Each lane takes
 * whole rows, one step behind the lane before it: every slice meets the others from head to tail, as it does in time.
 */
export function meetingSteps(rows: number, columns: number, lanes: number): Meeting[][] {
  const width = Math.min(lanes, columns);
  const steps: Meeting[][] = [];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const step = Math.floor(i / width) * columns + (i % width) + j;
      steps[step] ??= [];
      steps[step].push([i, j]);
    }
  }
  return steps;
}

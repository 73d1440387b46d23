/** Numbers for messages, without the noise of their last digits. */

export function rounded(value: number, digits: number = 3): number {
  return Number(value.toPrecision(digits));
}

export function percent(fraction: number): string {
  return `${rounded(100 * fraction)} %`;
}

export function factorial(n: number): number {
  return n > 1 ? n * factorial(n - 1) : 1;
}

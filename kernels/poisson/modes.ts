/**
 * Multiplies transformed data by a real spectrum. Along each axis whose bit is set in `paired`, two neighbours are
 * the parts of one mode and share a factor.
 */
export function multiplyModes(
  task: i32,
  _thread: i32,
  data: usize,
  lines: i32,
  linesPerTask: i32,
  rows: i32,
  columns: i32,
  paired: i32,
  spectrum: usize,
  spectrumRows: i32,
  spectrumColumns: i32,
): void {
  const shift = <usize>(paired >> 2);
  for (let line = task * linesPerTask; line < min(lines, (task + 1) * linesPerTask); line++) {
    const row = ((line / rows) >> (paired & 1)) * spectrumRows + ((line % rows) >> ((paired >> 1) & 1));
    const factors = spectrum + <usize>row * <usize>spectrumColumns * 8;
    const values = data + <usize>line * <usize>columns * 8;
    for (let k: usize = 0; k < <usize>columns; k++) {
      store<f64>(values + k * 8, load<f64>(values + k * 8) * load<f64>(factors + (k >> shift) * 8));
    }
  }
}

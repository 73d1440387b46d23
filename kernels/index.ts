/** All that the engine can call. Kernels that take `(task, thread, …)` are jobs for the thread pool. */
export { transformLines } from "./fft/lines";
export { forwardTile } from "./fft/tile";
export { convolvePlane, forwardAxis0, inverseAxis0 } from "./poisson/convolution";
export {
  ERFC_NODES_PER_UNIT,
  ERFC_TERMS,
  GAUSSIAN_REACH,
  sumGaussians,
  transformGaussians,
} from "./poisson/gaussian-sum";

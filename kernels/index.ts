/** All that the engine can call. Kernels that take `(task, thread, …)` are jobs for the thread pool. */
export { driftAndSurvey, measureExtentY, SURVEY_MAXIMA, SURVEY_SUMS } from "./beam/drift";
export { MEAN_SUMS, MOMENT_MAXIMA, MOMENT_SUMS, sumCoordinates, sumMoments } from "./beam/moments";
export { PARTICLES_PER_TASK } from "./beam/particles";
export { SLICE_SUMS, sumSlices } from "./beam/slices";
export { kickByFrozenSlice } from "./beam-beam/frozen";
export { kickSlices } from "./beam-beam/kick";
export {
  depositSlices,
  overlapSlices,
  SLICE_SURVEY_MAXIMA,
  SLICE_SURVEY_SUMS,
  sumSliceCharge,
  surveySlices,
} from "./beam-beam/mesh";
export { enterCollision, leaveCollision } from "./beam-beam/passage";
export { COLLISION_RECORD_BYTES } from "./beam-beam/record";
export { NUMBER_BYTES, POWER_COUNT, SMALLEST_POWER, writeGeneralRows, writeScientific } from "./decimal";
export { CURRENT_WORK_BYTES, depositSlab, sortIntoSlabs } from "./electromagnetic/deposit";
export { kickInFields, readFields } from "./electromagnetic/push";
export { advanceWave, copyBytes } from "./electromagnetic/stencil";
export { addStraightPotentials } from "./electromagnetic/straight";
export { setWallPatch } from "./electromagnetic/walls";
export { diffractRings, RING_FACTOR_DOUBLES } from "./fel/axisymmetric/field";
export { pushInRings } from "./fel/axisymmetric/particles";
export { FEL_BLOCK, FEL_BLOCK_BYTES } from "./fel/block";
export { ADI_BAND, ADI_POINT_BYTES, collectFelSources, solveFelColumns, solveFelRows } from "./fel/cartesian/adi";
export { measureFelBeam } from "./fel/cartesian/beam-moments";
export { feedFelConserving, moveFelConserving } from "./fel/cartesian/conserving";
export { clearFelLight } from "./fel/cartesian/light";
export { FEL_LIGHT_WORK_BYTES, measureFelLight, sumFelIntensity } from "./fel/cartesian/light-moments";
export { passFelParts, passFelSlices } from "./fel/cartesian/pass";
export { FEL_MAX_HARMONICS } from "./fel/cartesian/push";
export { addToSliceGamma, kickByBunching, measureSliceSizes } from "./fel/energy";
export { readLabPlane } from "./fel/fdtd/planes";
export { rememberFelLight } from "./fel/generalised/gather";
export { generalisedBlockBytes, pushFelGeneralised } from "./fel/generalised/push";
export { depositFelMultipoles, radiateFelMultipoles } from "./fel/generalised/source";
export { POINT_AXES, spreadBeamlets } from "./fel/loading/beamlets";
export { sampleQuietPoints, standardisePoints } from "./fel/loading/points";
export { shiftPhases } from "./fel/loading/shot-noise";
export { advanceLineNodes, kickLineBeamlets, radiateLineBeamlets } from "./fel/one-dimensional/nodes";
export { advanceLineSlices, driftLineSlices, LINE_WORK_BYTES } from "./fel/one-dimensional/slices";
export { CIRCLE_POINTS } from "./fel/phasor";
export {
  BESSEL_TABLE_DENSITY,
  MODE_CARTESIAN,
  MODE_ODD_X,
  MODE_ODD_Y,
  MODE_PLANE,
  MODE_ROUND,
} from "./fel/spectral/basis";
export { MODE_SERIES_TERMS } from "./fel/spectral/exchange";
export { advanceModes, MODES_PER_TASK } from "./fel/spectral/light";
export { pushInModes } from "./fel/spectral/push";
export { FEL_TRANSPORT_TASK, transportFelBeam } from "./fel/transport";
export { transformLines } from "./fft/lines";
export { forwardTile } from "./fft/tile";
export { ALPHA_MAGNET, ELECTRIC_FRONT, LINEAR_FOCUSING, ROUGH_SURFACE } from "./fields/formulas";
export { turnParticles } from "./fields/frame";
export {
  AXIAL_SOURCE,
  BOOSTED_SEED_SOURCE,
  BOOSTED_UNDULATOR_SOURCE,
  CARTESIAN_MAP_SOURCE,
  CYLINDRICAL_MAP_SOURCE,
  DIPOLE_SOURCE,
  FIELD_WORK_BYTES,
  FORMULA_SOURCE,
  LATTICE_SOURCE,
  LINE_SOURCE,
  MESH_SOURCE,
  MULTIPOLE_SOURCE,
  PARTICLE_SOURCE,
} from "./fields/sources";
export { pushParticles } from "./linac/push";
export { DIRECT_TARGETS_PER_TASK, sumDirectFields } from "./n-body/direct";
export { GATHER_WORK_BYTES, gatherElectric } from "./n-body/mesh";
export { applyMultipoleLists, MULTIPOLE_LIST_BYTES } from "./n-body/multipole/lists";
export { MULTIPOLE_NEAR_BYTES } from "./n-body/multipole/near";
export { gatherMultipoles, scatterFields, spreadLocals, sumAtSpots } from "./n-body/multipole/passes";
export {
  MULTIPOLE_BOX_BYTES,
  MULTIPOLE_DISTANCE_STEPS,
  MULTIPOLE_DISTANCES,
  MULTIPOLE_MAX_ORDER,
} from "./n-body/multipole/plan";
export { boundOctreeBox, splitOctreeBox } from "./n-body/multipole/split";
export { MULTIPOLE_BATCH_BYTES } from "./n-body/multipole/translate";
export { HISTORY_NODE_DOUBLES, sumRetardedFields } from "./n-body/retarded";
export { addSpheroidFields, SHELL_TARGETS_PER_TASK } from "./n-body/shells";
export { choosePoints } from "./n-body/treecode/points";
export { layOutProxies, PROXY_WORK_BYTES, spreadOnProxies } from "./n-body/treecode/proxies";
export { CLUSTER_BYTES, splitCluster, TREE_AXIS_POINTS, TREE_ROW } from "./n-body/treecode/tree";
export { PROBE_LENGTH, PROBES_PER_TASK, walkClusters } from "./n-body/treecode/walk";
export {
  convolvePillars,
  convolvePlane,
  forwardAxis0,
  forwardAxis1,
  inverseAxis0,
  inverseAxis1,
} from "./poisson/convolution";
export {
  cellMean,
  ERFC_NODES_PER_UNIT,
  ERFC_TERMS,
  GAUSSIAN_REACH,
  sumGaussians,
  transformGaussians,
} from "./poisson/gaussian-sum";
export { multiplyModes } from "./poisson/modes";
export { convolvePlanes, transformPlane } from "./poisson/plane";
export { ZIGGURAT_LAYERS } from "./random";
export {
  passRing,
  RING_BODY,
  RING_CAVITY,
  RING_CHECK,
  RING_DETUNING,
  RING_DRIFT,
  RING_MATRIX,
  RING_MULTIPOLE,
  RING_PLANES,
} from "./ring/pass";
export {
  CLOUD_DEPOSIT,
  DEPOSIT_WORK_BYTES,
  depositCharge,
  LINE_DEPOSIT,
  mirrorCharge,
  RING_DEPOSIT,
  shareRings,
  spreadRings,
  sumGrids,
} from "./space-charge/deposit";
export { differentiatePotential } from "./space-charge/gradient";
export { copySlab } from "./space-charge/slab";
export { orderByRow, permuteColumn } from "./space-charge/sort";
export { addWallPotential, projectOnWall } from "./space-charge/wall";
export { solveBesselModes } from "./symplectic/bessel-modes";
export { GAUSSIAN_NODE_DOUBLES } from "./symplectic/gaussian-field";
export { GAUSSIAN_KICK_BYTES, kickSlicedGaussian, kickWholeGaussian } from "./symplectic/gaussian-kick";
export { kickBySines, projectOnSines, SINE_LINE_BYTES, SINE_TABLES } from "./symplectic/gridless";
export { binLine, LINE_BINS, LINE_TERM_DOUBLES } from "./symplectic/line-density";
export { addPortions } from "./symplectic/partial-sums";
export { multiplyMatrices } from "./symplectic/product";
export { kickSlicedGrid, SLICED_WORK_BYTES, weighByLine } from "./symplectic/sliced-grid";
export { depositSplines, kickBySplines, SPLINE_WORK_BYTES } from "./symplectic/spline";

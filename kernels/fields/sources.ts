/** Sums the fields of a list of sources. A new kind of source is registered here. */
import { addLatticeField } from "../electromagnetic/gather";
import { Lattice } from "../electromagnetic/lattice";
import { addBoostedSeed, addBoostedUndulator, BoostedSeed, BoostedUndulator } from "../fel/fdtd/fields";
import { splat } from "../simd";
import { addMeshField, MeshSource } from "../space-charge/gather";
import { AxialSource, addAxialField } from "./axial";
import { BLOCK_BYTES, Block, FIELD_BYTES, FieldSource, MAGNETIC } from "./block";
import { addCartesianMap, CartesianMapSource } from "./cartesian-map";
import { addCylindricalMap, CylindricalMapSource } from "./cylindrical-map";
import { addDipoleField, DipoleSource } from "./dipole";
import { addFormulaField, FormulaSource } from "./formulas";
import { enterFrame, leaveFrame } from "./frame";
import { addLineField, LineSource } from "./line";
import { addMultipoleField, MultipoleSource } from "./multipole";
import { addParticleField, ParticleSource } from "./particle";

export const MESH_SOURCE: i32 = 0;
export const LINE_SOURCE: i32 = 1;
export const AXIAL_SOURCE: i32 = 2;
export const MULTIPOLE_SOURCE: i32 = 3;
export const CYLINDRICAL_MAP_SOURCE: i32 = 4;
export const CARTESIAN_MAP_SOURCE: i32 = 5;
export const DIPOLE_SOURCE: i32 = 6;
export const FORMULA_SOURCE: i32 = 7;
export const PARTICLE_SOURCE: i32 = 8;
export const LATTICE_SOURCE: i32 = 9;
export const BOOSTED_UNDULATOR_SOURCE: i32 = 10;
export const BOOSTED_SEED_SOURCE: i32 = 11;

function addField(source: FieldSource, block: Block, work: usize): void {
  const kind = source.kind;
  if (kind === MESH_SOURCE) addMeshField(changetype<MeshSource>(source), block, work);
  else if (kind === LINE_SOURCE) addLineField(changetype<LineSource>(source), block);
  else if (kind === AXIAL_SOURCE) addAxialField(changetype<AxialSource>(source), block, work);
  else if (kind === MULTIPOLE_SOURCE) addMultipoleField(changetype<MultipoleSource>(source), block, work);
  else if (kind === CYLINDRICAL_MAP_SOURCE) addCylindricalMap(changetype<CylindricalMapSource>(source), block);
  else if (kind === CARTESIAN_MAP_SOURCE) addCartesianMap(changetype<CartesianMapSource>(source), block);
  else if (kind === DIPOLE_SOURCE) addDipoleField(changetype<DipoleSource>(source), block);
  else if (kind === FORMULA_SOURCE) addFormulaField(changetype<FormulaSource>(source), block);
  else if (kind === PARTICLE_SOURCE) addParticleField(changetype<ParticleSource>(source), block);
  else if (kind === LATTICE_SOURCE) addLatticeField(changetype<Lattice>(source), block, work);
  else if (kind === BOOSTED_UNDULATOR_SOURCE) addBoostedUndulator(changetype<BoostedUndulator>(source), block);
  else if (kind === BOOSTED_SEED_SOURCE) addBoostedSeed(changetype<BoostedSeed>(source), block);
}

@unmanaged
export class SourceList {
  count: i32;
  sources: usize;
}

/** A thread's work space: the block, its twin in a source's own axes, their arrays, and room for the source. */
const LOCAL_BLOCK: usize = 64;
const FIELD: usize = 128;
const LOCAL_FIELD: usize = FIELD + FIELD_BYTES;
const LOCAL_POSITIONS: usize = LOCAL_FIELD + FIELD_BYTES;
const SOURCE_WORK: usize = LOCAL_POSITIONS + 3 * BLOCK_BYTES;
export const FIELD_WORK_BYTES: i32 = <i32>(SOURCE_WORK + 14 * BLOCK_BYTES);

function describe(block: Block, x: usize, y: usize, z: usize, s: usize, bytes: usize, field: usize): void {
  block.bytes = bytes;
  block.x = x;
  block.y = y;
  block.z = z;
  block.s = s;
  block.field = field;
  for (const end = field + FIELD_BYTES; field < end; field += 64) {
    v128.store(field, splat(0));
    v128.store(field, splat(0), 16);
    v128.store(field, splat(0), 32);
    v128.store(field, splat(0), 48);
  }
}

/** E and B at one block of positions. Returns where they are. */
export function sumFields(list: SourceList, x: usize, y: usize, z: usize, bytes: usize, work: usize): usize {
  const block = changetype<Block>(work);
  const local = changetype<Block>(work + LOCAL_BLOCK);
  const positions = work + LOCAL_POSITIONS;
  describe(block, x, y, z, z, bytes, work + FIELD);
  for (let n = 0; n < list.count; n++) {
    const source = load<FieldSource>(list.sources + <usize>n * 4);
    const frame = source.frame;
    if (changetype<usize>(frame) === 0) {
      addField(source, block, work + SOURCE_WORK);
      continue;
    }
    describe(local, positions, positions + BLOCK_BYTES, positions + 2 * BLOCK_BYTES, z, bytes, work + LOCAL_FIELD);
    enterFrame(frame, x, y, z, bytes, local.x, local.y, local.z);
    addField(source, local, work + SOURCE_WORK);
    leaveFrame(frame, local.field, bytes, block.field);
    leaveFrame(frame, local.field + MAGNETIC, bytes, block.field + MAGNETIC);
  }
  return block.field;
}

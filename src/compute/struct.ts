/** Typed access to the `@unmanaged` classes of the kernels, through layouts that the build derives from them. */
import { LAYOUTS } from "./generated/kernels.ts";

/** Anything with an address in the engine's memory: a typed array or a struct. */
export interface Pointer {
  readonly byteOffset: number;
}

export const NULL: Pointer = { byteOffset: 0 };

export type StructName = keyof typeof LAYOUTS;

export interface StructPointer<Name extends StructName> extends Pointer {
  readonly struct: Name;
}

type FieldType = "f64" | "i32" | "bool" | "pointer";
type Layout<Name extends StructName> = (typeof LAYOUTS)[Name]["fields"];
type ValueOf<Field> = Field extends readonly ["pointer", number]
  ? Pointer
  : Field extends readonly ["bool", number]
    ? boolean
    : number;

export type StructFields<Name extends StructName> = {
  -readonly [Field in keyof Layout<Name>]: ValueOf<Layout<Name>[Field]>;
};

/** A struct whose fields read and write the engine's memory. */
export type Struct<Name extends StructName> = StructFields<Name> & StructPointer<Name>;

interface Backed {
  readonly view: DataView;
}

function accessor(type: FieldType, offset: number): PropertyDescriptor & ThisType<Backed> {
  return {
    get(): number | boolean | Pointer {
      if (type === "f64") return this.view.getFloat64(offset, true);
      if (type === "i32") return this.view.getInt32(offset, true);
      if (type === "bool") return this.view.getUint8(offset) !== 0;
      return { byteOffset: this.view.getUint32(offset, true) };
    },
    set(value: number | boolean | Pointer): void {
      if (typeof value === "object") this.view.setUint32(offset, value.byteOffset, true);
      else if (typeof value === "boolean") this.view.setUint8(offset, Number(value));
      else if (type === "f64") this.view.setFloat64(offset, value, true);
      else this.view.setInt32(offset, value, true);
    },
  };
}

const prototypes: Map<StructName, object> = new Map();

/** Lays the struct `name` over `bytes`. */
export function overlay<Name extends StructName>(name: Name, bytes: Uint8Array): Struct<Name> {
  let prototype = prototypes.get(name);
  if (!prototype) {
    prototype = {};
    const fields: Record<string, readonly [FieldType, number]> = LAYOUTS[name].fields;
    for (const [field, [type, offset]] of Object.entries(fields)) {
      Object.defineProperty(prototype, field, accessor(type, offset));
    }
    prototypes.set(name, prototype);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Object.assign(Object.create(prototype), { struct: name, byteOffset: bytes.byteOffset, view });
}

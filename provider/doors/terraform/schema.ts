import { z } from "zod";
import { FUNCTIONS } from "../../resources/functions";
import { RESOURCES } from "../../resources/kinds";
import { providerShape, type Shape } from "../../resources/shapes";
import { computedOf } from "./computed";
import { typeNameOf } from "./schema-names";
import { type Field, fieldsOf, fieldsWithin, isStatic } from "./schema-types";

export interface Attribute extends Field {
  readonly isInput: boolean;
  readonly isComputed: boolean;
  readonly isSensitive: boolean;
  /** Terraform passes the value on as it was written, and the shape alone checks it. */
  readonly isDynamic: boolean;
}

/** The provider's settings, a resource or a data source. */
export class Block {
  #attributes?: readonly Attribute[];

  constructor(readonly shape: Shape) {}

  /** Worked out on first use, since most processes meet only one or two blocks. */
  get attributes(): readonly Attribute[] {
    return (this.#attributes ??= attributesOf(this.shape));
  }
}

export const PROVIDER_BLOCK = new Block(providerShape);

export const RESOURCE_BLOCKS = byTypeName(
  RESOURCES.map(({ shape }) => ({ ...shape, computed: computedOf(shape) })),
);

export const DATA_SOURCE_BLOCKS = byTypeName(
  FUNCTIONS.map(({ shape }) => ({ ...shape, computed: shape.outputs.shape, credentials: [] })),
);

function byTypeName(shapes: readonly Shape[]): ReadonlyMap<string, Block> {
  return new Map(shapes.map((shape) => [typeNameOf(shape.name), new Block(shape)]));
}

function attributesOf({ inputs, computed, credentials }: Shape): Attribute[] {
  const outputs = fieldsOf(z.object(computed), "output").filter(
    ({ property }) => !(property in inputs.shape),
  );
  return [...fieldsOf(inputs, "input"), ...outputs].map((field) => {
    const isInput = field.property in inputs.shape;
    const isRequired = isInput && field.isRequired;
    return {
      ...field,
      isInput,
      isRequired,
      isComputed: !isRequired && field.property in computed,
      isSensitive: credentials.includes(field.property),
      // Terraform drops a misspelt key of a typed object in silence, which would switch off a guard or a health check.
      // And it converts a typed list of objects in a time that grows with the square of its length.
      isDynamic: !isStatic(field.type) || (isInput && fieldsWithin(field.type).length > 0),
    };
  });
}

import { typeCode, typeFromCode } from "../record-type";
import type { Codec, Field } from "./codec";
import { casedName } from "./names";
import { integerOctets, named, parseInteger, u16 } from "./numbers";

const notifiedType: Field = {
  parse(input) {
    const text = input.take("record type");
    return integerOctets(/^\d/.test(text) ? parseInteger(text, "record type", 0xffff) : typeCode(text), 2);
  },
  format: (reader) => typeFromCode(reader.u16()),
};

/** Where a child zone tells its parent of a change. */
export const DSYNC: Codec = {
  example: "CDS NOTIFY 5359 scanner.example.com.",
  fields: [notifiedType, named("scheme", 1, { NOTIFY: 1 }), u16("port"), casedName("target")],
};

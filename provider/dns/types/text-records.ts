import { cite, type Codec, type Field, invalid, type Octets } from "./codec";
import { u16, u8 } from "./numbers";
import { characterString, counted, trailingText } from "./strings";

function checkedTag(tag: Octets): Octets {
  if (/^[a-z0-9]+$/i.test(tag)) return tag;
  throw invalid(
    `the tag ${cite(tag)} is not letters and digits`,
    "use one such as issue, issuewild or iodef",
  );
}

const caaTag: Field = {
  parse: (input) => counted(checkedTag(input.take("tag")), "tag"),
  format: (reader) => checkedTag(reader.octets(reader.u8())),
};

export const CAA: Codec = {
  example: '0 issue "ca.example.net"',
  fields: [u8("flags field"), caaTag, trailingText("value")],
};

export const HINFO: Codec = {
  example: '"x86-64" "Debian Linux"',
  fields: [characterString("CPU"), characterString("operating system")],
};

export const URI: Codec = {
  example: '10 1 "https://www.example.com/"',
  fields: [u16("priority"), u16("weight"), trailingText("target")],
  checkSense(data) {
    if (data.length === 4) throw invalid("the target is empty");
  },
};

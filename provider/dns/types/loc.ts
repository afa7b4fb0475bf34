import { cite, type Codec, type Field, invalid, type Octets, type TextInput } from "./codec";
import { integerOctets, parseInteger } from "./numbers";

// RFC 1876. Angles are in thousandths of a second of arc, and lengths in centimetres.
const MINUTE = 60_000;
const DEGREE = 60 * MINUTE;
const ZERO_ANGLE = 2 ** 31;
const ZERO_ALTITUDE = 10_000_000;
const MAX_ALTITUDE = 2 ** 32 - 1 - ZERO_ALTITUDE;
const MAX_EXTENT = 9e9;
const EXTENTS = [
  ["size", "1m"],
  ["horizontal precision", "10000m"],
  ["vertical precision", "10m"],
] as const;

interface Axis {
  readonly what: string;
  readonly maxDegrees: number;
  readonly sides: readonly [positive: string, negative: string];
}

const LATITUDE: Axis = { what: "latitude", maxDegrees: 90, sides: ["N", "S"] };
const LONGITUDE: Axis = { what: "longitude", maxDegrees: 180, sides: ["E", "W"] };

// One field, since the text and the wire order their parts differently.
const location: Field = {
  parse(input) {
    const angles = parseAngle(input, LATITUDE) + parseAngle(input, LONGITUDE);
    const altitude = parseLength(input.take("altitude"), "altitude", -ZERO_ALTITUDE, MAX_ALTITUDE);
    const extents = EXTENTS.map(([what, usual]) =>
      parseExtent(input.peek() ? input.take(what) : usual, what),
    );
    return ["\0", ...extents, angles, integerOctets(altitude + ZERO_ALTITUDE, 4)].join("");
  },
  format(reader) {
    if (reader.u8() !== 0) throw invalid("the version is not 0");
    const extents = EXTENTS.map(([what]) => formatExtent(reader.u8(), what));
    const angles = [LATITUDE, LONGITUDE].map((axis) => formatAngle(reader.u32() - ZERO_ANGLE, axis));
    return [...angles, `${((reader.u32() - ZERO_ALTITUDE) / 100).toFixed(2)}m`, ...extents].join(" ");
  },
};

export const LOC: Codec = { example: "52 22 23.000 N 4 53 32.000 E -2.00m", fields: [location] };

function parseAngle(input: TextInput, axis: Axis): Octets {
  const { what, maxDegrees, sides } = axis;
  const numbers = [input.take(what)];
  while (numbers.length < 3 && /^\d/.test(input.peek()?.text ?? "")) numbers.push(input.take(what));
  const [degrees = "", minutes = "0", seconds = "0"] = numbers;
  if (!/^[0-5]?\d(?:\.\d{0,3})?$/.test(seconds)) {
    throw invalid(`the ${what}'s seconds ${cite(seconds)} are not a number from 0 to 59.999`);
  }
  const angle =
    parseInteger(degrees, what, maxDegrees) * DEGREE +
    parseInteger(minutes, `${what}'s minute`, 59) * MINUTE +
    Math.round(Number(seconds) * 1000);
  checkAngle(angle, axis);
  const side = input.take(`${what}'s ${sides.join(" or ")}`).toUpperCase();
  if (!sides.includes(side)) throw invalid(`the ${what} ends in ${cite(side)}, not ${sides.join(" or ")}`);
  return integerOctets(ZERO_ANGLE + (side === sides[0] ? angle : -angle), 4);
}

function formatAngle(signed: number, axis: Axis): string {
  const angle = Math.abs(signed);
  checkAngle(angle, axis);
  const [degrees, minutes] = [Math.floor(angle / DEGREE), Math.floor((angle % DEGREE) / MINUTE)];
  return `${degrees} ${minutes} ${((angle % MINUTE) / 1000).toFixed(3)} ${axis.sides[signed < 0 ? 1 : 0]}`;
}

function checkAngle(angle: number, { what, maxDegrees }: Axis): void {
  if (angle > maxDegrees * DEGREE) throw invalid(`the ${what} is beyond ${maxDegrees} degrees`);
}

function parseLength(text: string, what: string, min: number, max: number): number {
  const centimetres = /^-?\d+(?:\.\d{0,2})?m?$/i.test(text) ? Math.round(parseFloat(text) * 100) : NaN;
  if (centimetres >= min && centimetres <= max) return centimetres;
  throw invalid(`the ${what} ${cite(text)} is not from ${min / 100}m to ${max / 100}m, in whole centimetres`);
}

/** One digit and a power of ten. Further digits are dropped, as in BIND. */
function parseExtent(text: string, what: string): Octets {
  const digits = String(parseLength(text, what, 0, MAX_EXTENT));
  return String.fromCharCode((Number(digits[0]) << 4) | (digits.length - 1));
}

function formatExtent(byte: number, what: string): string {
  const [digit, power] = [byte >> 4, byte & 0xf];
  if (digit > 9 || power > 9 || (digit === 0 && power > 0)) throw invalid(`the ${what} is out of range`);
  return `${((digit * 10 ** power) / 100).toFixed(power < 2 ? 2 : 0)}m`;
}

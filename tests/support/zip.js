import { constants, crc32, deflateRawSync } from 'node:zlib';

const MIB = 1024 * 1024;
const MAX_32 = 0xffffffff;
const DOS_DATE = 0x5821;

/** Little-endian numbers, given as `[byteCount, value]`. */
function numbers(...fields) {
  return Buffer.concat(
    fields.map(([length, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, length);
    }),
  );
}

function encodeMember(member, offset) {
  const { deflate = true, descriptor = false, zip64 = false, utf8Flag = true, mode = 0 } = member;
  const data = Buffer.from(member.data ?? '');
  const packed = member.packed ?? (deflate ? deflateRawSync(data, { level: 1 }) : data);
  const { size = data.length, crc = crc32(data), method = deflate ? 8 : 0 } = member;
  const name = Buffer.from(member.name);
  const flags = (member.encrypted ? 1 : 0) | (descriptor ? 8 : 0) | (utf8Flag ? 0x800 : 0);

  const common = numbers([2, zip64 ? 45 : 20], [2, flags], [2, method], [2, 0], [2, DOS_DATE]);
  const sizes = numbers([4, crc], [4, zip64 ? MAX_32 : packed.length], [4, zip64 ? MAX_32 : size]);
  const extra = (...values) =>
    zip64
      ? numbers([2, 1], [2, values.length * 8], ...values.map((value) => [8, value]))
      : Buffer.alloc(0);
  const localExtra = extra(size, packed.length);
  const centralExtra = extra(size, packed.length, offset);
  const width = zip64 ? 8 : 4;

  const local = Buffer.concat([
    Buffer.from('PK\x03\x04'),
    common,
    descriptor ? Buffer.alloc(sizes.length) : sizes,
    numbers([2, name.length], [2, localExtra.length]),
    name,
    localExtra,
    packed,
    descriptor
      ? numbers([4, 0x08074b50], [4, crc], [width, packed.length], [width, size])
      : Buffer.alloc(0),
  ]);
  const central = Buffer.concat([
    Buffer.from('PK\x01\x02'),
    numbers([2, mode ? 0x031e : 20]),
    common,
    sizes,
    numbers([2, name.length], [2, centralExtra.length], [6, 0], [4, mode * 0x10000]),
    numbers([4, zip64 ? MAX_32 : offset]),
    name,
    centralExtra,
  ]);
  return { local, central };
}

function endRecords(count, size, offset, { zip64, comment = '' }) {
  const end = (entries, start) =>
    Buffer.concat([
      numbers([4, 0x06054b50], [4, 0], [2, entries], [2, entries], [4, size], [4, start]),
      numbers([2, Buffer.byteLength(comment)]),
      Buffer.from(comment),
    ]);
  if (!zip64 && count < 0xffff) return end(count, offset);
  return Buffer.concat([
    numbers([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0]),
    numbers([8, count], [8, count], [8, size], [8, offset]),
    numbers([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    end(0xffff, MAX_32),
  ]);
}

/**
 * Writes a ZIP exactly as told, however odd or wrong.
 *
 * A member is `{ name, data }`, each a string or a Buffer, and may have:
 * - `deflate` (true), `descriptor`, `zip64`, `utf8Flag` (true), `encrypted` (sets only the flag)
 * - `mode`: Unix mode, such as 0o120777 for a link
 * - `size`, `crc`, `method`, `packed`: written in place of the true values
 *
 * `options` holds defaults for every member, and the archive's `comment` and `declaredCount`.
 */
export function buildZip(members, options = {}) {
  const locals = [];
  const centrals = [];
  let offset = 0;
  for (const member of members) {
    const { local, central } = encodeMember({ ...options, ...member }, offset);
    locals.push(local);
    centrals.push(central);
    offset += local.length;
  }
  const directory = Buffer.concat(centrals);
  const count = options.declaredCount ?? members.length;
  return Buffer.concat([
    ...locals,
    directory,
    endRecords(count, directory.length, offset, options),
  ]);
}

const isRaw = (value) => typeof value === 'string' || Buffer.isBuffer(value);

function layOut(texts, folder, files) {
  return [
    ...Object.entries(texts)
      .filter(([, value]) => value !== null && value !== undefined)
      .map(([name, value]) => ({ name, data: isRaw(value) ? value : JSON.stringify(value) })),
    ...Object.entries(files).map(([name, data]) => ({ name: `${folder}/${name}`, data })),
  ];
}

/**
 * The members of an article, for `buildZip`. `media` is bytes by name. By default the HTML shows
 * every file and the state lists it; `null` leaves either out.
 */
export function articleMembers({ media = {}, html, state } = {}) {
  const names = Object.keys(media);
  const pictures = names.map((name) => `<img src="dummy-${encodeURIComponent(name)}">`).join('');
  const assets = Object.fromEntries(names.map((name) => [name, {}]));
  const texts = {
    'vms_html.html': html === undefined ? `<article>${pictures}</article>` : html,
    'vms_json.json': state === undefined ? { assets } : state,
  };
  return layOut(texts, 'vms_media', media);
}

/** The members of a fonts update, for `buildZip`. `fonts` is bytes by name. */
export function fontsMembers({ fonts = {}, css, json } = {}) {
  return layOut({ 'vms_fonts.css': css, 'vms_fonts.json': json }, 'vms_fonts', fonts);
}

/** A member that unpacks to `mebibytes` of spaces, made without holding them in memory. */
export function bombMember(name, mebibytes, overrides = {}) {
  const block = Buffer.alloc(MIB, ' ');
  const packedBlock = deflateRawSync(block, { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([...Array(mebibytes).fill(packedBlock), deflateRawSync('')]);
  let crc = 0;
  for (let done = 0; done < mebibytes; done++) crc = crc32(block, crc);
  return { name, packed, crc, method: 8, size: mebibytes * MIB, ...overrides };
}

/** A copy of `bytes` with one bit inverted. */
export function flipBit(bytes, position, bit = 0) {
  const copy = Buffer.from(bytes);
  copy[position] ^= 1 << bit;
  return copy;
}

// How text files are decoded: notebooks, traces and results alike.

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface TextFormat {
  encoding: Encoding;
  /** The length of the byte-order mark; zero if there is none. */
  markBytes: number;
}

/** Goes by the byte-order mark or, without one, by the zero bytes that UTF-16 leaves in plain letters. */
export function detectEncoding(head: Uint8Array): TextFormat {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { encoding: 'utf-8', markBytes: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { encoding: 'utf-16le', markBytes: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { encoding: 'utf-16be', markBytes: 2 };
  const pairs = Math.min(head.length >> 1, 256);
  const isLetter = (byte: number): boolean => byte >= 9 && byte < 127;
  const lettersAt = (side: number): number => {
    let letters = 0;
    for (let i = 0; i < pairs; i++)
      letters += +(isLetter(head[2 * i + side]) && head[2 * i + 1 - side] === 0);
    return letters;
  };
  if (lettersAt(0) > 0.75 * pairs) return { encoding: 'utf-16le', markBytes: 0 };
  return { encoding: lettersAt(1) > 0.75 * pairs ? 'utf-16be' : 'utf-8', markBytes: 0 };
}

export interface DecodedText extends TextFormat {
  text: string;
  /** The first line, from 0, that was not valid in the encoding. */
  damagedLine?: number;
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A line that is not valid UTF-8 is read as Windows-1252, which gives every byte a character. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const format = detectEncoding(bytes);
  const body = bytes.subarray(format.markBytes);
  const text = decodeStrictly(body, format.encoding);
  if (text !== undefined) return { ...format, text };
  if (format.encoding !== 'utf-8') {
    const lossy = new TextDecoder(format.encoding).decode(body);
    return {
      ...format,
      text: lossy,
      damagedLine: lossy.slice(0, lossy.indexOf('\uFFFD')).split('\n').length - 1,
    };
  }
  const legacy = new TextDecoder('windows-1252');
  const lines: string[] = [];
  let damagedLine: number | undefined;
  for (let start = 0; start < body.length;) {
    const line = body.subarray(start, body.indexOf(10, start) + 1 || body.length);
    const decoded = decodeStrictly(line, 'utf-8');
    if (decoded === undefined) damagedLine ??= lines.length;
    // Streaming avoids a short cut in Node 20 that decodes this code page as Latin-1.
    lines.push(decoded ?? legacy.decode(line, { stream: true }));
    start += line.length;
  }
  return { ...format, text: lines.join(''), damagedLine };
}

export function encodeText(text: string, { encoding, markBytes }: TextFormat): Uint8Array {
  const marked = markBytes > 0 ? `\uFEFF${text}` : text;
  if (encoding === 'utf-8') return Buffer.from(marked, 'utf8');
  const littleEndian = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16le' ? littleEndian : littleEndian.swap16();
}

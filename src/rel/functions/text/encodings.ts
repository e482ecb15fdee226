// Strings to and from bytes, Base64 and URLs.
import { fail } from '../../../support/error.ts';
import { BYTES, STRING } from '../../types/type.ts';
import { decodeUtf8, encodeUtf8 } from '../../values/bytes.ts';
import { always, mayBeInvalid, PARTIAL, scalar, type Traits } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { bytes, encoded, named, optional, reading, text } from '../params.ts';
import { SLOW } from '../work.ts';

interface Charset {
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

const QUESTION_MARK = 63;

const oneByte = (limit: number): Charset => ({
  encode: (string) => Uint8Array.from([...string], (c) => (c.charCodeAt(0) < limit ? c.charCodeAt(0) : QUESTION_MARK)),
  decode: (data) => Array.from(data, (byte) => (byte < limit ? String.fromCharCode(byte) : '\ufffd')).join(''),
});

function twoBytes(label: 'utf-16be' | 'utf-16le', mark: string = ''): Charset {
  const bytesOf = (unit: number): number[] => (label === 'utf-16be' ? [unit >> 8, unit] : [unit, unit >> 8]);
  return {
    encode: (string) => Uint8Array.from((string && mark + string).split('').flatMap((c) => bytesOf(c.charCodeAt(0)))),
    decode: (data) => new TextDecoder(mark && data[0] === 0xff && data[1] === 0xfe ? 'utf-16le' : label).decode(data),
  };
}

const LATIN_1 = oneByte(256);

const CHARSETS = new Map<string, Charset>([
  ['UTF-8', { encode: encodeUtf8, decode: decodeUtf8 }],
  ['US-ASCII', oneByte(128)],
  ['ISO-8859-1', LATIN_1],
  ['UTF-16BE', twoBytes('utf-16be')],
  ['UTF-16LE', twoBytes('utf-16le')],
  ['UTF-16', twoBytes('utf-16be', '\ufeff')],
]);

const charset = reading(
  named('charset', text),
  (name) => CHARSETS.get(name.toUpperCase()) ?? fail('RUNTIME', `there is no character set '${name}'`),
);

const WITH_CHARSET: Traits = {
  ...SLOW,
  canFail: (call) => mayBeInvalid(call, 1, (name) => CHARSETS.has(name.toUpperCase())),
};

export const toBase64 = (data: Uint8Array): string => btoa(LATIN_1.decode(data));

function fromBase64(string: string): string {
  try {
    return decodeUtf8(LATIN_1.encode(atob(string)));
  } catch {
    fail('RUNTIME', `'${string}' is not Base64`);
  }
}

const encodeUrl = (string: string): string => new URLSearchParams([['', string]]).toString().slice(1);

function decodeUrl(string: string): string | null {
  if (/%(?![\da-f]{2})/i.test(string)) return null;
  return new URLSearchParams(`=${string.replaceAll('&', '%26')}`).get('');
}

const URL_PARTS =
  /^(?<PROTOCOL>[a-z][a-z\d+.-]*):(?:\/\/(?<AUTHORITY>(?:(?<USERINFO>[^/?#@]*)@)?(?<HOST>\[[^\]]*\]|[^/?#:]*)(?::\d*)?))?(?<FILE>(?<PATH>[^?#]*)(?:\?(?<QUERY>[^#]*))?)(?:#(?<REF>.*))?$/is;

function parseUrl(url: string, part: string, key?: string): string | null {
  const found = URL_PARTS.exec(url)?.groups?.[part] ?? null;
  if (key === undefined) return found;
  const pair = part === 'QUERY' ? found?.split('&').find((other) => other.startsWith(`${key}=`)) : undefined;
  return pair?.slice(key.length + 1) ?? null;
}

export const ENCODING_FUNCTIONS: readonly ScalarFunction[] = [
  scalar('ENCODE', [text, charset], BYTES, (string, { encode }) => encode(string), WITH_CHARSET),
  scalar('DECODE', [bytes, charset], STRING, (data, { decode }) => decode(data), WITH_CHARSET),
  scalar('TO_BASE64', [encoded], STRING, toBase64),
  scalar('FROM_BASE64', [reading(encoded, decodeUtf8)], STRING, fromBase64, { canFail: always }),
  scalar('URL_ENCODE', [text], STRING, encodeUrl, { declared: always }),
  scalar('URL_DECODE', [text], STRING, decodeUrl, PARTIAL),
  scalar('PARSE_URL', [text, named('part', text), optional(named('key', text))], STRING, parseUrl, PARTIAL),
];

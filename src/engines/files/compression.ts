import { spawn } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline, type Transform } from 'node:stream';
import { createDeflate, createGunzip, createGzip, createInflate, type Zlib } from 'node:zlib';
import { fail, ScoriaError } from '../../support/error.ts';
import { shownPath } from './faults.ts';

interface Codec {
  /** Fails, at the latest when it ends, if the file is cut short or a checksum does not match. */
  expand(path: string): AsyncIterable<Uint8Array>;
  compress(path: string): AsyncIterable<Uint8Array>;
}

/** zlib's own 16 KB would cost more in calls than in work. */
const PIECES = { chunkSize: 1 << 18, highWaterMark: 1 << 18 };

function inZlib(expander: typeof createGunzip, compressor: typeof createGzip): Codec {
  const through = (path: string, coder: Transform): Transform =>
    pipeline(createReadStream(path, PIECES), coder, () => {});
  return {
    compress: (path) => through(path, compressor(PIECES)),
    async *expand(path) {
      const coder: Transform & Zlib = expander(PIECES);
      yield* through(path, coder);
      // zlib stops without a word where a further member does not begin as it should.
      for await (const rest of createReadStream(path, { start: coder.bytesWritten }))
        if ((rest as Buffer).some(Boolean)) throw new Error('other bytes follow the compressed data');
    },
  };
}

/** Node has no library for these. Their programs take the same flags. */
function inProgram(program: string): Codec {
  async function* run(path: string, flags: string): AsyncGenerator<Uint8Array> {
    const input = await open(path);
    const child = spawn(program, [flags], { stdio: [input.fd, 'pipe', 'pipe'] });
    const ended = new Promise((resolve) => child.once('error', resolve).once('close', resolve));
    let complaint = '';
    child.stderr?.on('data', (text) => (complaint += text));
    try {
      yield* child.stdout ?? [];
      const status = await ended;
      if (status instanceof Error)
        fail('UNSUPPORTED', `${shownPath(path)} needs the program ${program}`, undefined, 'install it, or use gzip');
      // bzip2 only warns of bytes that follow its data.
      if (status !== 0 || /garbage/.test(complaint)) throw new Error(complaint.trim().split('\n')[0]);
    } finally {
      child.kill();
      await input.close();
    }
  }
  return { compress: (path) => run(path, '-c'), expand: (path) => run(path, '-dc') };
}

/** By the endings that Flink knows. */
const CODECS: ReadonlyMap<string, Codec> = new Map([
  ['.gz', inZlib(createGunzip, createGzip)],
  ['.gzip', inZlib(createGunzip, createGzip)],
  ['.deflate', inZlib(createInflate, createDeflate)],
  ['.bz2', inProgram('bzip2')],
  ['.xz', inProgram('xz')],
  ['.zst', inProgram('zstd')],
]);

export const codecOf = (path: string): Codec | undefined => CODECS.get(extname(path));

/** Writes what a compressed file holds to another. `onPiece` may throw, to stop the work. */
export async function expand(path: string, codec: Codec, copy: string, onPiece: () => void): Promise<void> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const piece of codec.expand(path)) {
      onPiece();
      yield piece;
    }
  }
  try {
    await writeFile(copy, pieces());
  } catch (error) {
    if (!(error instanceof Error) || 'syscall' in error || error instanceof ScoriaError) throw error;
    fail('BAD_DATA', `${shownPath(path)} cannot be decompressed: ${error.message}`);
  }
}
